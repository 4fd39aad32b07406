import { describe, expect, it } from 'vitest';
import { toLatex } from './latex.js';
import { toMarkdown } from './markdown.js';
import { tabulate } from './table.js';

const tableOf = (rows) => ({ id: 'a_b', title: '100% <b>', note: null, columns: ['Name', 'Time (ms)'], rows });

it('leaves out a column without values, but not one of zeros', () => {
  const columns = ['a', 'b', 'c'].map((heading) => ({ heading, cell: (row) => row[heading] }));
  const table = tabulate({ id: 't', title: 'T', note: null }, [{ a: 0, b: null }, { c: 'x' }], columns);
  expect(table.columns).toEqual(['a', 'c']);
  expect(table.rows).toEqual([
    [0, null],
    [null, 'x'],
  ]);
});

describe('Markdown', () => {
  it('aligns numbers, and marks what was not measured', () => {
    expect(
      toMarkdown(
        tableOf([
          ['S1', '12 ± 3'],
          ['S2', null],
        ]),
      )
        .split('\n')
        .slice(2, 6),
    ).toEqual(['| Name | Time (ms) |', '| ---- | --------: |', '| S1   |    12 ± 3 |', '| S2   |         – |']);
  });

  it.each([
    ['=1+1', '=1+1'],
    ['</script>', String.raw`\</script\>`],
    ['a_b&c|d', String.raw`a\_b\&c\|d`],
    ['[x](y) `z` \\', '\\[x\\](y) \\`z\\` \\\\'],
    ['two\nlines', 'two lines'],
  ])('keeps %j as text', (text, escaped) => {
    expect(toMarkdown(tableOf([[text, 1]]))).toContain(`\n| ${escaped} |`);
  });
});

describe('LaTeX', () => {
  it('sets a booktabs table', () => {
    const latex = toLatex(
      tableOf([
        ['S1', '12 ± 3'],
        ['S2', null],
      ]),
    );
    expect(latex).toContain(String.raw`\caption{100\% \textless{}b\textgreater{}}\label{tab:a-b}`);
    expect(latex).toContain(String.raw`\begin{tabular}{@{}lr@{}}`);
    expect(latex).toContain(String.raw`S1 & 12 $\pm$ 3 \\`);
    expect(latex).toContain(String.raw`S2 & -- \\`);
  });

  it('goes on in further floats, and loses no row', () => {
    const latex = toLatex(tableOf(Array.from({ length: 180 }, (_, row) => [`S${row}`, row])));
    expect(latex.match(/\\begin\{table\}/g)).toHaveLength(4);
    expect(latex.match(/\\caption/g)).toHaveLength(1);
    expect(latex.match(/S\d+ & \d+/g)).toHaveLength(180);
  });

  const metrics = Array.from({ length: 17 }, (_, index) => `Metric ${index}`);
  const summaryOf = (sizes) => ({
    ...tableOf(sizes.map((size) => ['hhc', size, ...metrics.map(() => '1234 ± 567')])),
    columns: ['scheme', 'size', ...metrics],
    keyColumns: 2,
  });

  it('sets the metrics of a few cases in rows, and shrinks nothing', () => {
    const latex = toLatex(summaryOf([4, 8]));
    expect(latex).toMatch(/Case & .*hhc,.*size=4.* & .*hhc,.*size=8/);
    expect(latex).toContain(String.raw`Metric 16 & 1234 $\pm$ 567 & 1234 $\pm$ 567 \\`);
    expect(latex).not.toMatch(/resizebox|table\*/);
  });

  it('repeats the keys of many cases beside each group of metrics', () => {
    const latex = toLatex(summaryOf(Array.from({ length: 20 }, (_, size) => size)));
    expect(latex.match(/hhc & 19 & /g)).toHaveLength(4);
    expect(latex.match(/1234/g)).toHaveLength(20 * 17);
  });

  it.each([
    ['a_b&c|d', String.raw`a\_b\&c\textbar{}d`],
    ['\\input{x}', String.raw`\textbackslash{}input\{x\}`],
    ['$#~^', String.raw`$\$$\#\textasciitilde{}\textasciicircum{}`],
    ['[1] --quick', '{[}1] -{}-quick'],
  ])('keeps %j as text', (text, escaped) => {
    expect(toLatex(tableOf([[text, 1]]))).toContain(`  ${escaped} & 1 \\\\`);
  });
});

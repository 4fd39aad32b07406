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
    expect(latex).toContain(String.raw`\begin{tabular}{lr}`);
    expect(latex).toContain(String.raw`S1 & 12 $\pm$ 3 \\`);
    expect(latex).toContain(String.raw`S2 & -- \\`);
  });

  it('breaks a long table across pages', () => {
    const latex = toLatex(tableOf(Array.from({ length: 180 }, (_, row) => [`S${row}`, row])));
    expect(latex).toContain(String.raw`\begin{longtable}{lr}`);
    expect(latex).not.toContain('tabular');
  });

  it.each([
    ['a_b&c|d', String.raw`a\_b\&c\textbar{}d`],
    ['\\input{x}', String.raw`\textbackslash{}input\{x\}`],
    ['$#~^', String.raw`\$\#\textasciitilde{}\textasciicircum{}`],
    ['[1] --quick', '{[}1] -{}-quick'],
  ])('keeps %j as text', (text, escaped) => {
    expect(toLatex(tableOf([[text, 1]]))).toContain(`  ${escaped} & 1 \\\\`);
  });
});

// Compiles every exported table as a paper would. It needs texlive-latex-recommended and poppler-utils.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { writeReport } from '../../report/write-report.js';
import { AWKWARD_TEXTS, madeUpEvent, madeUpFailure, madeUpRun, saveRun, saveSweep } from '../made-up-results.js';
import { scratchFolder } from '../made-up-sweep.js';

const REFERENCES = fileURLToPath(new URL('../../results/reference', import.meta.url));
const RELEASED = fileURLToPath(new URL('../released', import.meta.url));
const LEAST_POINTS = 7;
const OVERFLOW = /^(Overfull \\[hv]box|LaTeX Warning: Float too large|Missing character).*/gm;

/** What a reader would find wrong with these `.tex` files in a 10 pt article. */
async function faultsOf(folder, columns) {
  const files = readdirSync(folder).filter((name) => name.endsWith('.tex'));
  expect(files).not.toEqual([]);
  const cwd = scratchFolder();
  cpSync(folder, join(cwd, 'tables'), { recursive: true });
  const inputs = files.map((name) => `\\typeout{Table file ${name}}\\input{tables/${name}}\\clearpage`);
  const preamble = `\\documentclass[10pt,${columns}]{article}\\usepackage{booktabs}`;
  writeFileSync(join(cwd, 'paper.tex'), [preamble, '\\begin{document}', ...inputs, '\\end{document}'].join('\n'));
  await execa('pdflatex', ['-interaction=nonstopmode', '-halt-on-error', 'paper.tex'], { cwd });
  const [, ...logs] = readFileSync(join(cwd, 'paper.log'), 'utf8').split(/^Table file /m);
  const overflows = logs.flatMap((log) => (log.match(OVERFLOW) ?? []).map((line) => `${log.split('\n')[0]}: ${line}`));
  // The sizes as printed, after any scaling. At this zoom they are in thirds of a point.
  await execa('pdftohtml', ['-xml', '-i', '-zoom', '3', 'paper.pdf', 'type'], { cwd });
  const fonts = [...readFileSync(join(cwd, 'type.xml'), 'utf8').matchAll(/<fontspec .*?size="(\d+)"/g)];
  expect(fonts).not.toEqual([]);
  const small = fonts.map(([, size]) => Number(size) / 3).filter((points) => points < LEAST_POINTS);
  const { stdout } = await execa('pdffonts', ['paper.pdf'], { cwd });
  const bitmaps = stdout.includes('Type 3') ? ['a bitmap font'] : [];
  return [...overflows, ...bitmaps, ...small.map((points) => `type of ${points.toFixed(1)} pt`)];
}

async function unpacked(study, folder) {
  await execa('tar', ['-xf', join(REFERENCES, study, 'runs.tar.gz'), '-C', folder]);
  return folder;
}

function awkwardRun(folder) {
  const run = madeUpRun('ring-180');
  for (const [index, one] of run.switches.entries()) one.label = `${AWKWARD_TEXTS[index % 4]} ${'W'.repeat(index)}`;
  run.switches[0].label = '$ ` ° £ § · • † ÷ µ μ ¹ ² ³ é ß';
  run.schemeFile = { path: './scheme.ts', name: 'own', digest: 'd0'.repeat(32) };
  const cutOff = run.network.switches;
  run.events = [{ ...madeUpEvent(run, 'link-down S1-S2', 900, {}), cutOff }];
  return saveRun(folder, run);
}

function awkwardSweep(folder) {
  const keys = ['links.delay', 'traffic.recovery', 'options.aVeryLongNameOfAnOption', 'timers.sessionTimeout', 'x'];
  const cases = Array.from({ length: 200 }, (_, index) =>
    Object.fromEntries(keys.map((key, at) => [key, `${AWKWARD_TEXTS[at % 4]}-value-${index % (at + 5)}`])),
  );
  return saveSweep(folder, cases, (_, repetition) => {
    const run = madeUpRun('ring-4');
    run.metrics.gbctMs *= repetition;
    return repetition === 3 ? madeUpFailure(run, 'It timed out, and S4 had no address. '.repeat(4)) : run;
  });
}

const studies = readdirSync(REFERENCES);
const RESULTS = [
  ...studies.map((study) => [`the study ${study}`, (folder) => unpacked(study, folder)]),
  ...studies.map((study) => [
    `a run of ${study}`,
    async (folder) => {
      const runs = readdirSync(await unpacked(study, folder)).filter((name) => /-r1$/.test(name));
      return join(folder, runs.at(-1));
    },
  ]),
  ...['run', 'sweep'].map((kind) => [`the released ${kind}`, () => join(RELEASED, kind)]),
  ['a run with long names', awkwardRun],
  ['a sweep of many cases', awkwardSweep],
];

it.each(RESULTS)('every table of %s fits a paper in one column and in two', async (_, make) => {
  const out = scratchFolder();
  await writeReport([await make(scratchFolder())], out);
  for (const columns of ['onecolumn', 'twocolumn']) expect(await faultsOf(join(out, 'tables'), columns)).toEqual([]);
});

describe('the check itself', () => {
  it.each([
    ['\\mbox{\\rule{240pt}{1pt} wide}', /Overfull/],
    ['\\begin{table}\\rule{1pt}{600pt} tall\\end{table}', /too large/],
    ['{\\tiny small}', /type of 5.0 pt/],
    ['\\mbox{\\pdfsave\\pdfsetmatrix{0.6 0 0 0.6}\\rlap{shrunk}\\pdfrestore}', /type of 6.0 pt/],
  ])('finds the fault in %s', async (source, fault) => {
    const folder = join(scratchFolder(), 'tables');
    mkdirSync(folder);
    writeFileSync(join(folder, 'bad.tex'), source);
    expect(await faultsOf(folder, 'twocolumn')).toEqual([expect.stringMatching(fault)]);
  });
});

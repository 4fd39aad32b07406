import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { madeUpRun, saveSweep } from '../test/made-up-results.js';
import { scratchFolder } from '../test/made-up-sweep.js';
import { writeReport } from './write-report.js';

function reportWith(layout) {
  const root = scratchFolder();
  const cases = ['hhc', 'hsw'].flatMap((scheme) => ['ring-4', 'ring-8'].map((topology) => ({ scheme, topology })));
  const sweep = saveSweep(join(root, 'sweep'), cases, ({ topology }) => {
    const run = madeUpRun(topology);
    return { ...run, metrics: { gbctMs: run.metrics.gbctMs, fto: { mean: 20 }, scheme: {} } };
  });
  const [file, out] = [join(root, 'layout.yaml'), join(root, 'out')];
  if (layout !== null) writeFileSync(file, layout);
  const read = (path) => readFileSync(join(out, path), 'utf8').replace(/ +/g, ' ');
  return { written: writeReport([sweep], out, file), out, read };
}

it('chooses columns, labels, sizes and the baseline, and leaves the data alone', async () => {
  const { written, read } = reportWith(`
labels: {hhc: "Hop & <hop>"}
width: 3in
baseline: {scheme: hsw}
charts:
  gbctMs: {height: 150pt, xTitle: Network, labels: {ring-4: Small}}
tables:
  summary: {title: Mine, columns: [scheme, fto.mean, gbct], labels: {GBCT (ms): Time}}`);
  await written;
  expect(read('tables/summary.md')).toMatch(/^\*\*Mine\*\*\n\n\| scheme \| Mean FTO \(entries\) \| Time \|\n/);
  expect(read('tables/summary.tex')).toContain(String.raw`Hop \& \textless{}hop\textgreater{} & 20 $\pm$ 0 & 300`);
  expect(read('tables/differences.md')).toContain(String.raw`Hop \& \<hop\> against hsw`);
  const chart = read('figures/gbctMs.svg');
  expect(chart).toContain('width="288" height="200"');
  for (const text of ['Hop &amp; &lt;hop&gt;', 'Network', 'Small']) expect(chart).toContain(`>${text}</text>`);
  expect(read('figures/fto-mean.svg')).toMatch(/width="288".*>ring-4</s);
  expect(read('runs.csv')).toContain('hhc');
});

it.each([
  [null, /--layout .*layout.yaml: no such file/],
  ['\nwidht: 8cm', /layout.yaml:2: .*"widht".*width/],
  ['width: 8', /layout.yaml:1: .*such as 8.5cm/],
  ['height: 1cm', /from 4cm to 60cm, not "1cm"/],
  ['', /layout.yaml:1: the file is empty.*width: 8.5cm/],
  ['charts:\n  gbctM: {}', /layout.yaml:2: unknown chart "gbctM".*gbctMs/],
  ['tables:\n  summary:\n    columns: [schema]', /layout.yaml:3: unknown column "schema".*scheme/],
  ['labels: {hhx: A}', /nothing is labelled "hhx".*hhc/],
  ['labels: {hhc: A, hsw: A}', /two series or groups of gbctMs one name/],
  ['baseline: {scheme: wave}', /unknown scheme "wave".*hhc, hsw/],
])('refuses %j, and writes nothing', async (layout, message) => {
  const { written, out } = reportWith(layout);
  await expect(written).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  expect(existsSync(out)).toBe(false);
});

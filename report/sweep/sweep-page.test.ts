import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { readSamples } from '../../orchestrator/sweep/samples.js';
import { madeUpEvent, madeUpRun, saveRun, saveSweep } from '../../test/made-up-results.js';
import { scratchFolder } from '../../test/made-up-sweep.js';
import { writeReport } from '../write-report.js';

async function reportOn(directory) {
  const out = scratchFolder();
  await writeReport([directory], out);
  return Object.assign((path) => readFileSync(join(out, path), 'utf8').replace(/ +/g, ' '), { out });
}

function withOutage(run, outages) {
  const steps = outages.map(([outageMs, intervalMs], index) => ({
    ...madeUpEvent(run, 'link-down S1-S2', 1000 * (index + 1), {}),
    outageMs,
    dataOutageMs: outageMs,
    dataProbes: { intervalMs: intervalMs + 1 },
    probes: { pairs: ['S2-C1'], sent: 9, intervalMs, coarseIntervalMs: 25, longestSilenceMs: null },
  }));
  run.metrics.outageMs = Math.max(...steps.map(({ outageMs }) => outageMs));
  run.metrics.dataOutageMs = run.metrics.outageMs;
  run.events = [{ ...madeUpEvent(run, 'campaign every', 1000, {}), outageMs: run.metrics.outageMs, steps }];
  return run;
}

it('says whether a user’s scheme differs beyond noise, by its own name', async () => {
  const cases = ['hhc', './scheme.ts'].flatMap((scheme) =>
    ['ring-4', 'ring-8'].map((topology) => ({ scheme, topology })),
  );
  const read = await reportOn(
    saveSweep(scratchFolder(), cases, ({ scheme, topology }, repetition) => {
      const run = madeUpRun(topology);
      run.metrics.gbctMs = 1000 + 10 * repetition;
      if (scheme === 'hhc') return run;
      run.schemeFile = { path: scheme, name: 'amaru', digest: 'd' };
      run.metrics.gbctMs += topology === 'ring-4' ? 500 : 4000 * (repetition === 2);
      run.notes = topology === 'ring-8' && repetition === 2 ? ['It stalled.'] : [];
      return run;
    }),
  );
  // Both samples have a standard deviation of 10, and Student's t for four degrees of freedom is 2.776.
  expect(read('tables/differences.md')).toContain('| ring-4 | amaru against hhc | 500 ± 22.7 | 49 | beyond noise |');
  expect(read('tables/gbctMs-values.md')).toMatch(/\| topology \| hhc \| amaru \|.*\| ring-4 \| 1020 ± 24.8/s);
  const page = read('report.html');
  expect(page).toContain('amaru against hhc: higher, beyond noise (ring-4); within noise (ring-8).');
  expect(page).toContain('It stalled. (3-r2)');
  expect(page).toMatch(/GBCT is global bootstrapping convergence time.*FTO is flow table occupancy/s);
  expect(page).not.toContain('scheme.ts');
  expect(read('runs.csv')).toContain('./scheme.ts');

  const chart = read('figures/gbctMs.svg');
  expect(chart).toContain('>amaru</text>');
  expect(chart).not.toMatch(/>[−-][\d,]+<\/text>/);
  expect([1, 2].map((number) => read(`figures/topology-${number}.svg`).match(/data-switch/g).length)).toEqual([4, 8]);
});

describe('an outage comes with the interval of the probes that timed it', () => {
  const OUTAGES = [
    [12, 2],
    [40, 4],
    [8, 6],
  ];

  it('in a run', async () => {
    const read = await reportOn(saveRun(scratchFolder(), withOutage(madeUpRun('ring-4'), OUTAGES)));
    expect(read('tables/events.md')).toContain('| 40 | 4 (25) |');
    expect(read('tables/event-1-steps.md')).toContain('| 12 | 2 (25) |');
    expect(read('tables/metrics.md')).toMatch(/Control outage.*resolution of 4 ms, or 25 ms/);
    expect(read('report.html')).toMatch(/id="figure-outage".*?<figcaption>Outages have a resolution of 2 to 6 ms/s);
  });

  it('in a sweep, where it is no metric', async () => {
    const read = await reportOn(
      saveSweep(scratchFolder(), [{ topology: 'ring-4' }], (_, repetition) =>
        withOutage(madeUpRun('ring-4'), OUTAGES.slice(0, repetition)),
      ),
    );
    const csv = (name) => parse(read(name), { columns: true });
    expect(csv('runs.csv')).toMatchObject(
      ['2', '4', '4'].map((ms) => ({
        outageResolutionMs: ms,
        dataOutageResolutionMs: `${Number(ms) + 1}`,
        outageCoarseResolutionMs: '25',
        'events.0.outageResolutionMs': ms,
      })),
    );
    expect(csv('summary.csv').find(({ metric }) => metric === 'outageMs').maxResolutionMs).toBe('4');
    expect(read('tables/summary.md')).toContain('| 2 to 4 (25) |');
    expect(read('tables/runs.md')).toContain('| 40 | 4 (25) |');
    expect(read('tables/outageMs-values.tex')).toContain('resolution of 2 to 4 ms');
    expect(read('tables/dataOutageMs-values.md')).toContain('Data outages have a resolution of 3 to 5 ms');
    expect(Object.keys((await readSamples(read.out))[0].metrics).join()).not.toMatch(/resolution/i);
  });
});

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fillFolder, scratchFolder, sweepOf } from '../../test/made-up-sweep.js';
import { compare } from './comparison.js';
import { readSamples } from './samples.js';
import { readSweep } from './sweep-folder.js';
import { writeSweepTables } from './sweep-tables.js';

/** Only runs.csv is left of it, as of a night's baseline. */
async function night({ ibctl = 'a', node = '20', cpu = 'one', shiftMs = 0, fileSeed = 1 } = {}, isWhole = false) {
  const out = scratchFolder();
  const sweep = sweepOf(`seed: ${fileSeed}\nrepetitions: 2\nmatrix: {topology: [line-2, line-3]}`);
  await fillFolder(sweep, out, ({ seed, topology }) => ({
    scenario: { seed },
    environment: { cpu, backend: 'uml', hostBound: false, exact: { software: { ibctl, node }, systemCallUs: 30 } },
    metrics: { gbctMs: 1000.1 + (seed % 500) + (topology.name === 'line-3' ? shiftMs : 0) },
  }));
  await writeSweepTables(await readSweep([out]), out);
  if (!isWhole) rmSync(join(out, 'sweep.json'));
  return readSamples(out);
}

const MOVED = { case: 'topology=line-3', pairs: 2, metrics: ['gbctMs'] };

it.each([
  [{ ibctl: 'b' }, { pairs: 4, moved: [] }],
  [
    { ibctl: 'b', shiftMs: 0.1 },
    { pairs: 4, moved: [{ ...MOVED, unexplained: false }] },
  ],
  [{ shiftMs: 0.1 }, { pairs: 4, moved: [{ ...MOVED, unexplained: true }] }],
  [
    { ibctl: 'b', shiftMs: 0.1, node: '22' },
    { pairs: 0, moved: [] },
  ],
  [
    { ibctl: 'b', fileSeed: 2 },
    { pairs: 0, moved: [] },
  ],
])('a night with %j against the one before', async (changes, exact) => {
  const comparison = compare(await night(), await night(changes, true), { threshold: 0.05 });
  expect(comparison).toMatchObject({ exact, regressed: false });
});

it('blames no machine for exact runs', async () => {
  const { warnings } = compare(await night({}, true), await night({ cpu: 'other' }, true), { threshold: 0.05 });
  expect(warnings).toEqual([]);
});

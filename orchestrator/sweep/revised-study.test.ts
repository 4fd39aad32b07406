import { expect, it } from 'vitest';
import { fillFolder, scratchFolder, sweepOf } from '../../test/made-up-sweep.js';
import { bundledFiles } from '../scenario/bundled.js';
import { scenarioDocument } from '../scenario/document/document.js';
import { openFolder } from './open-folder.js';
import { planRuns } from './plan.js';
import { readSweep } from './sweep-folder.js';

const FIRST = 'repetitions: 2\nparts: {a: {topology: line-2}, b: {topology: line-3}, c: {topology: line-4}}';
const SECOND =
  'repetitions: 2\nseeds: paired\nparts: {new: {topology: ring-3}, a: {topology: line-2}, b: {topology: ring-4}}';

const bundled = (text, settings) => ({ ...sweepOf(text, settings), file: bundledFiles('studies').get('schemes') });

async function begun() {
  const out = scratchFolder();
  await fillFolder(sweepOf(FIRST), out, (scenario) => ({ scenario: scenarioDocument(scenario) }));
  return out;
}

function reopen(sweep, out, command = 'ibctl') {
  const folder = openFolder(sweep, { out, command });
  folder.close();
  return folder;
}

it('keeps the runs of unchanged cases, marks the others, and plans the new ones under names of their own', async () => {
  const out = await begun();
  const before = await readSweep([out]);
  const { superseded, sweep } = reopen(bundled(SECOND), out);
  const { runs, missing } = await readSweep([out]);

  expect(superseded).toBe(4);
  expect(runs.map(({ id, seed, result }) => [id, seed, result])).toEqual(
    before.runs.map(({ id, seed, result }) => [id, seed, result]),
  );
  expect([...new Set(runs.map((run) => run.case))]).toEqual([
    'part=a',
    'part=b superseded=edition 1',
    'part=c superseded=edition 1',
  ]);
  expect(missing.map((run) => `${run.id} ${run.case}`)).toEqual([
    '04-r1 part=new',
    '04-r2 part=new',
    '05-r1 part=b',
    '05-r2 part=b',
  ]);
  expect(missing[0].seed).toBe(missing[2].seed);

  const again = reopen(bundled(SECOND), out);
  expect(again.superseded).toBe(0);
  expect(planRuns(again.sweep)).toEqual(planRuns(sweep));
});

it('leaves the folder of an unchanged study as it is', async () => {
  expect(reopen(bundled(FIRST), await begun()).sweep).toEqual(bundled(FIRST));
});

it("still refuses other settings, and a changed file of the user's own", async () => {
  const out = await begun();
  expect(() => reopen(sweepOf(SECOND), out)).toThrow(/must not mix/);
  expect(() => reopen(bundled(FIRST, { timeout: '9s' }), out, 'ibctl --set timeout=9s')).toThrow(/must not mix/);
  const partly = bundled(FIRST, { topology: 'line-2' });
  expect(() => reopen(partly, out, 'ibctl --set topology=line-2')).toThrow(/must not mix/);
});

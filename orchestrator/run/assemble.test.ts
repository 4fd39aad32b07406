import { expect, test } from 'vitest';
import { loadScenario } from '../scenario/load.js';
import { Wiring } from '../testbed/wiring.js';
import { assemble } from './assemble.js';

test('where nothing is compiled, our controller runs unwatched and unprobed, and the notes say so', async () => {
  const scenario = loadScenario('line-4');
  const wiring = Wiring.for(scenario);
  const { outside, controlPlane } = assemble({ scenario, wiring, lab: { hasNative: () => false } }, true);
  expect(outside).toBeUndefined();
  expect(await controlPlane.measures.probe({ changes: [], after: wiring })).toBeUndefined();
  expect(controlPlane.measures.notes([])).toEqual([
    expect.stringMatching(/ibctl doctor.* outside.*watch-switch/),
    expect.stringMatching(/ibctl doctor.*outageMs.*send-probes/),
  ]);
});

import { expect, test } from 'vitest';
import { loadScenario } from '../scenario/load.js';
import { Wiring } from '../testbed/wiring.js';
import { NetworkRecorder } from './network-state.js';

const noPaths = { leader: () => null, tree: () => [] };

test('perfect links leave no settings in the result', () => {
  expect(new NetworkRecorder(Wiring.for(loadScenario('line-4'))).linkSettings()).toBeUndefined();
});

test('a link keeps the settings that it was plugged in with, and each state says what has changed', () => {
  const wiring = Wiring.for(loadScenario('line-4', ['links.delay=2ms']));
  const recorder = new NetworkRecorder(wiring);
  for (const change of [
    { kind: 'add-link', link: ['S1', 'S4'] },
    { kind: 'link-set', link: ['S4', 'S1'], set: { delayMs: 9 } },
    { kind: 'link-silent', link: ['S3', 'S2'], oneWay: true },
  ]) {
    wiring.apply(change);
    recorder.noteNewLinks();
  }
  expect(recorder.linkSettings().map(({ delayMs }) => delayMs)).toEqual([2, 2, 2, 2]);
  expect(recorder.state(noPaths)).toMatchObject({
    silentLinks: [1],
    oneWayLinks: [{ link: 1, silentFrom: 'S3' }],
    changedLinks: [{ link: 3, delayMs: 9 }],
    pluggedLinks: 4,
  });
});

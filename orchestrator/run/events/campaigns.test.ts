import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { seededRandom } from '../../../topologies/random.js';
import { Wiring } from '../wiring.js';
import { campaignSteps, survivableFault } from './campaigns.js';

const ring = () => Wiring.of(resolveTopology('ring-16', '.'), ['S1', 'S6', 'S11']);

test('every link fails and is repaired in turn, each parallel cable by its number', () => {
  const wiring = Wiring.of(
    {
      switches: ['S1', 'S2'],
      links: [
        ['S1', 'S2'],
        ['S2', 'S1'],
      ],
    },
    ['S1'],
  );
  const steps = campaignSteps({ every: 'link-silent' }, wiring, seededRandom(1));
  expect(steps.map(({ kind, cable }) => `${kind} ${cable}`)).toEqual([
    'link-silent 1',
    'link-up 1',
    'link-silent 2',
    'link-up 2',
  ]);
});

test('a random campaign mixes all faults, keeps a majority, repairs everything, and follows its seed', () => {
  const steps = campaignSteps({ random: 100 }, ring(), seededRandom(7));
  expect(steps).toHaveLength(100);
  expect(new Set(steps.map(({ kind }) => kind)).size).toBe(7);
  const wiring = ring();
  for (const step of steps) {
    wiring.apply(step);
    expect(wiring.managed()?.length).toBeGreaterThan(0);
  }
  expect([wiring.off.size, wiring.workingLinks().length]).toEqual([0, 16]);
  expect(campaignSteps({ random: 100 }, ring(), seededRandom(7))).toEqual(steps);
  expect(campaignSteps({ random: 100 }, ring(), seededRandom(8))).not.toEqual(steps);
});

test('the only fault that a line with one controller survives is the loss of its far end', () => {
  const line = Wiring.of(resolveTopology('line-4', '.'), ['S1']);
  expect(survivableFault(line, seededRandom(3))).toEqual({ kind: 'switch-down', switch: 'S4' });
});

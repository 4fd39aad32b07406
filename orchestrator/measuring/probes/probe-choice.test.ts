import { expect, test } from 'vitest';
import { loadScenario } from '../../scenario/load.js';
import { Wiring } from '../../testbed/wiring.js';
import { eventLinks } from './event-links.js';
import { ChanceOfLoss, inFlightMs, probesPerSecond } from './link-effects.js';
import { chooseProbes, nameOf, rankPairs } from './probe-choice.js';

const lineOf = (length, ...settings) => Wiring.for(loadScenario('line-4', [`topology=line-${length}`, ...settings]));
const pairsOn = ({ switches }) =>
  switches.map((from, hops) => ({ from, to: 'C1', hops, paths: [Array.from({ length: hops }, (_, index) => index)] }));
const choose = (wiring, crossings, probes = Infinity) =>
  chooseProbes(pairsOn(wiring).toReversed(), () => true, { crossings, probes });

test.each([
  { kind: 'link-down', link: ['S3', 'S4'] },
  { kind: 'link-silent', link: ['S4', 'S3'], oneWay: true },
  { kind: 'link-flap', link: ['S3', 'S4'], periodMs: 200, times: 2 },
  { kind: 'link-set', link: ['S3', 'S4'], set: { loss: 0.3 } },
])('the pairs across a $kind come first, the nearest before the others', (change) => {
  const wiring = lineOf(6);
  const ranked = rankPairs(pairsOn(wiring), wiring, eventLinks([change], wiring, wiring.after([change])));
  expect(ranked.map(({ from }) => from)).toEqual(['S4', 'S5', 'S6', 'S3', 'S2', 'S1']);
});

test('with room to spare, every pair is probed at the shortest intervals', () => {
  const { fine, coarse } = choose(lineOf(16), 1e6);
  expect([fine.pairs.map(nameOf), fine.intervalMs]).toEqual([['S16-C1', 'S15-C1'], 2]);
  expect([coarse.pairs.length, coarse.intervalMs]).toEqual([14, 10]);
});

test('a short allowance first lengthens the intervals, then leaves pairs out, and is never exceeded', () => {
  const covered = [16, 200].map((length) => {
    const tiers = Object.values(choose(lineOf(length), 20_000));
    const crossings = tiers.flatMap(({ pairs, intervalMs }) =>
      pairs.map(({ hops }) => (2000 * (hops + 1)) / intervalMs),
    );
    expect(crossings.reduce((sum, each) => sum + each)).toBeLessThanOrEqual(20_000);
    return tiers.flatMap(({ pairs }) => pairs).length;
  });
  expect(covered).toEqual([16, 8]);
});

test('probes stay within a tenth of the narrowest link', () => {
  const wiring = lineOf(4, 'links.bandwidth=1Mbit');
  const tiers = Object.values(choose(wiring, 1e6, probesPerSecond([wiring])));
  const bits = tiers.reduce((sum, { pairs, intervalMs }) => sum + (pairs.length * 432_000) / intervalMs, 0);
  expect(bits).toBeLessThanOrEqual(100_000);
  expect(bits).toBeGreaterThan(80_000);
});

test('the worst of before and after decides what loss and delay explain, and a dead link explains nothing', () => {
  const before = lineOf(4, 'links.delay=400ms');
  const set = (link, loss) => ({ kind: 'link-set', link, set: { loss } });
  const wirings = [before, before.after([set(['S1', 'S2'], 0.3), set(['S3', 'S4'], 1)])];
  const chance = new ChanceOfLoss(wirings);
  expect(chance.onAnyWay(3)).toBeCloseTo(0.3);
  expect(chance.onAnyWay(0)).toBe(0);
  expect(chance.onBestOf([[0], [1]])).toBe(0);
  expect(inFlightMs(wirings)).toBeGreaterThan(2 * 3 * 400);
});

test('under a load, a probe may wait in every full queue', () => {
  const wirings = [lineOf(2, 'links.bandwidth=1Mbit')];
  expect(inFlightMs(wirings, { load: 0 })).toBe(500);
  expect(inFlightMs(wirings, { load: 1.2 })).toBe(500 + 2 * 48 * 12);
});

import { expect, test } from 'vitest';
import { loadScenario } from '../../scenario/load.js';
import { autoSlowdown, clockOptionsFor, slowerThan } from './auto.js';
import { idleNeededAmong } from './room.js';

const QUIET = { cores: 2, idle: 2, stolen: 0, runnable: 0, slowness: 1 };
const factor = (settings, host = {}) => autoSlowdown(loadScenario('wave.yaml', settings), { ...QUIET, ...host });

test('a small lab on a quiet host runs in real time, and a number is taken as it is', () => {
  expect(autoSlowdown(loadScenario('line-4.yaml'), QUIET)).toBe(1);
  expect(clockOptionsFor(loadScenario('line-4.yaml', ['slowdown=2.5']), {}).slowdown).toBe(2.5);
});

test.each([
  ['stolen time', { idle: 1.1, stolen: 0.9 }],
  ['other programs', { idle: 0, runnable: 4 }],
  ['slower cores', { slowness: 2 }],
])('the factor grows with %s', (_, host) => {
  expect(factor([], host)).toBeGreaterThan(1.5 * factor([]));
});

test('it grows with the network and its load, and more cores help only a large one', () => {
  const large = ['topology=grid-49', 'controllers=3'];
  expect(factor(large)).toBeGreaterThan(factor([]));
  expect(factor(['traffic.flows=8400', 'events=[{link-down: [S1, S2]}]'])).toBeGreaterThan(factor([]));
  const manyCores = { cores: 64, idle: 64 };
  expect(factor(large, manyCores)).toBeLessThan(factor(large) / 3);
  expect(factor(['topology=ring-3', 'controllers=1'], manyCores)).toBe(factor(['topology=ring-3', 'controllers=1']));
});

test('labs side by side leave each other room, whatever the host was doing when they looked', () => {
  const scenario = loadScenario('wave.yaml');
  const alone = autoSlowdown(scenario, QUIET);
  const amongSix = autoSlowdown(scenario, QUIET, 6);
  expect(amongSix).toBeGreaterThan(2 * alone);
  expect(amongSix).toBeLessThan(2.5 * alone);
  expect(autoSlowdown(scenario, { ...QUIET, idle: 0, runnable: 9 }, 6)).toBe(amongSix);
  expect(autoSlowdown(scenario, { ...QUIET, cores: 64, idle: 64 }, 6)).toBeLessThan(alone);
});

test('a further lab waits for 45% of the cores, and among many only for what it was slowed to need', () => {
  expect([2, 6, 12, 24].map((labs) => Math.round(100 * idleNeededAmong(labs)))).toEqual([45, 45, 27, 15]);
});

test('the bundled protection scenarios get a factor at which their probes fit', () => {
  expect(autoSlowdown(loadScenario('traffic-protection-silent.yaml'), QUIET)).toBeGreaterThanOrEqual(6);
  expect(autoSlowdown(loadScenario('traffic-8400-flows.yaml'), QUIET)).toBeGreaterThanOrEqual(12);
});

test('a repeat is at least half as slow again, and within the limit', () => {
  expect([slowerThan(1, 1.01), slowerThan(4, 2), slowerThan(4, 50), slowerThan(80, 2)]).toEqual([2, 12, 16, 100]);
});

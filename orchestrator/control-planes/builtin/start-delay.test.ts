import { expect, test } from 'vitest';
import { startDelayMs } from './start-delay.js';

const delays = (scheme, replicas) =>
  Array.from({ length: 200 }, (_, seed) => startDelayMs({ scheme, seed, options: {} }, replicas));

test('seeds spread the start of replicas over RSTP across one second', () => {
  const tenths = new Set(delays('hsw', 3).map((ms) => Math.floor(ms / 100)));
  expect([...tenths].sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(delays('hsw', 3)).toEqual(delays('hsw', 5));
});

test('a lone controller, and replicas without RSTP, start at once', () => {
  expect(new Set([...delays('hsw', 1), ...delays('hhc', 3)])).toEqual(new Set([0]));
});

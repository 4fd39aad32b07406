import { expect, test } from 'vitest';
import { controllerShares, USUAL_SHARES } from './cpu-shares.js';

test.each([
  ['cgroup v1', (shares) => shares],
  ['cgroup v2, converted in proportion', (shares) => 1 + Math.floor(((shares - 2) * 9999) / 262_142)],
  [
    'cgroup v2, converted by the curve',
    (shares) => Math.round(10 ** ((Math.log2(shares) ** 2 + 125 * Math.log2(shares)) / 612 - 7 / 34)),
  ],
])('under %s a controller weighs as much as 28 switches', (_, weightOf) => {
  const usual = weightOf(USUAL_SHARES);
  expect(Math.round(weightOf(controllerShares(usual)) / usual)).toBe(28);
});

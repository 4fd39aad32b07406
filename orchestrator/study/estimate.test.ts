import { max, min } from 'simple-statistics';
import { expect, it } from 'vitest';
import { liesWithin, meanOf, statisticOf } from './estimate.js';

const groups = (...samples) => samples.map((values) => ({ key: [], values, repetitions: [...values.keys()] }));

it("gives a difference of means Student's interval of the differences", () => {
  const { value, margin } = statisticOf(groups([10, 14, 11], [3, 2, 7]), ([a, b]) => a - b);
  const expected = meanOf([7, 12, 4]);
  expect([value, margin]).toEqual([expect.closeTo(expected.value), expect.closeTo(expected.margin)]);
});

it('does not take means that agree by chance for a narrow range', () => {
  const range = statisticOf(groups([1, 3], [3, 1]), (means) => max(means) - min(means));
  expect(liesWithin(range, { max: 0.5 })).toBeNull();
});

it.each([
  [[48, 49, 48.5], true],
  [[52, 51, 51.5], false],
  [[45, 49, 47], null],
  [[55, 51, 53], null],
  [[1], null],
  [[99], null],
])('holds %j against a mean of at most 50 by one standard: %s', (values, verdict) => {
  expect(liesWithin(meanOf(values), { max: 50 })).toBe(verdict);
});

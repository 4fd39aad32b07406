import { expect, it } from 'vitest';
import { chanceOfRise, describeSample, holmCutoff, upperTail } from './statistics.js';

it.each([
  [1, 12.706],
  [2, 4.303],
  [3, 3.182],
  [4, 2.776],
  [9, 2.262],
  [30, 2.042],
  [1000, 1.962],
])("matches the tables of Student's t at %i degrees of freedom", (degrees, t) => {
  expect(upperTail(t, degrees)).toBeCloseTo(0.025, 4);
  expect(upperTail(-t, degrees)).toBeCloseTo(0.975, 4);
  const { mean, sd, n, ci95High } = describeSample(Array.from({ length: degrees + 1 }, (_, value) => value));
  expect(((ci95High - mean) * Math.sqrt(n)) / sd).toBeCloseTo(t, 2);
});

it('gives a single value no spread and no test', () => {
  expect(describeSample([5])).toMatchObject({ n: 1, mean: 5, sd: null, ci95Low: null });
  expect(chanceOfRise([[[1], [2, 3]]])).toBeNull();
});

it("is Student's two-sample test for one pair", () => {
  // The means differ by 3 and the pooled variance is 1.
  expect(
    chanceOfRise([
      [
        [0, 1, 2],
        [3, 4, 5],
      ],
    ]),
  ).toBeCloseTo(upperTail(3 / Math.sqrt(2 / 3), 4), 10);
});

it('tells constant samples apart only if they differ', () => {
  expect(
    chanceOfRise([
      [
        [0.1, 0.1, 0.1],
        [0.1, 0.1],
      ],
    ]),
  ).toBe(0.5);
  expect(
    chanceOfRise([
      [
        [40, 40],
        [41, 41],
      ],
    ]),
  ).toBeLessThan(1e-6);
});

it("stops Holm's steps at the first p-value that misses its bound", () => {
  expect(holmCutoff([0.03, 0.001, 0.016, 0.04])).toBe(0.016);
  expect(holmCutoff([0.04, 0.04])).toBeLessThan(0);
});

it('equal values have no spread at all', () => {
  expect(describeSample([31.46, 31.46, 31.46]).sd).toBe(0);
  expect(describeSample([0.1, 0.1, 0.1]).sd).toBe(0);
});

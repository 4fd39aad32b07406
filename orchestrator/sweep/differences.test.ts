import { expect, it } from 'vitest';
import { madeUpResult } from '../../test/made-up-sweep.js';
import { caseDifferences } from './differences.js';

function differencesOf(samples, seedOf, baseline = undefined) {
  const runs = Object.entries(samples).flatMap(([scheme, times]) =>
    times.map((gbctMs, at) => ({
      values: { scheme },
      seed: seedOf(scheme, at),
      result: madeUpResult({ metrics: { gbctMs } }),
    })),
  );
  return caseDifferences({ keys: ['scheme'], metrics: ['gbctMs'], runs }, baseline);
}

const ownSeeds = (scheme, at) => `${scheme}${at}`;
const SHIFTED = { a: [100, 200, 300], b: [109, 210, 311] };

it('sees a small shift in runs that share their seeds, and not in others', () => {
  // The pairs differ by 9, 10 and 11, and Student's t for two degrees of freedom is 4.303.
  expect(differencesOf(SHIFTED, (_, at) => at)).toMatchObject([
    { difference: 10, margin: expect.closeTo(4.303 / Math.sqrt(3), 2), paired: true, verdict: 'beyond noise' },
  ]);
  for (const seedOf of [ownSeeds, () => 1]) {
    expect(differencesOf(SHIFTED, seedOf)).toMatchObject([{ paired: false, verdict: 'within noise' }]);
  }
});

it('does not let a steady case lend its certainty to a noisy one', () => {
  const [{ margin }] = differencesOf({ a: [5, 5, 5, 5, 5, 5], b: [10, 20, 30] }, ownSeeds);
  expect(margin).toBeCloseTo((4.303 * 10) / Math.sqrt(3), 2);
});

it('sets every value against the baseline, and decides nothing from one run', () => {
  const found = differencesOf({ a: [0.1, 0.1], b: [0.1, 0.1], c: [9] }, ownSeeds, { key: 'scheme', value: 'b' });
  expect(found.map(({ value, verdict }) => `${value} ${verdict}`)).toEqual(['a equal', 'c too few runs']);
});

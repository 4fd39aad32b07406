import { mean, sum } from 'simple-statistics';
import { criticalT, describeSample, rounded } from '../sweep/statistics.js';
import type { Group } from './query.js';

/** A value with its 95% interval, which a single repetition does not give. */
export interface Estimate {
  readonly value: number;
  readonly margin: number | null;
}

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
}

export function meanOf(values: number[]): Estimate {
  const { mean: value, ci95High } = describeSample(values);
  return { value, margin: ci95High === null ? null : ci95High - value };
}

/**
 * Any statistic of several groups' means, with the interval of the jackknife: how much it moves when each repetition
 * in turn is left out. For a slope or a difference that is Student's interval of the repetitions' own values.
 */
export function statisticOf(groups: readonly Group[], statistic: (means: number[]) => number): Estimate {
  const value = statistic(groups.map(({ values }) => mean(values)));
  if (groups.some(({ values }) => values.length < 2)) return { value, margin: null };
  const without = [...new Set(groups.flatMap(({ repetitions }) => repetitions))].map((left) =>
    statistic(groups.map(({ values, repetitions }) => mean(values.filter((_, at) => repetitions[at] !== left)))),
  );
  const [count, centre] = [without.length, mean(without)];
  const variance = ((count - 1) / count) * sum(without.map((one) => (one - centre) ** 2));
  // Noise alone lowers a fit and widens a range. Counting that bias as error keeps it from deciding a claim.
  const bias = (count - 1) * (centre - value);
  const error = Math.sqrt(variance + bias ** 2);
  return { value, margin: error * criticalT(Math.min(...groups.map(({ values }) => values.length)) - 1) };
}

/** True if the whole interval lies within the bounds, false if none of it does, and otherwise null. */
export function liesWithin({ value, margin }: Estimate, { min = -Infinity, max = Infinity }: Bounds): boolean | null {
  if (margin === null) return null;
  if (value - margin >= min && value + margin <= max) return true;
  return value + margin < min || value - margin > max ? false : null;
}

/** The same for bounds that lie a share of `target` to each side of it. */
export function liesNear(estimate: Estimate, target: number, tolerance: number): boolean | null {
  const slack = tolerance * Math.abs(target);
  return liesWithin(estimate, { min: target - slack, max: target + slack });
}

export function estimateText({ value, margin }: Estimate): string {
  // What is below this is rounding, and no spread.
  const isExact = margin === null || margin < 1e-9 * Math.max(1, Math.abs(value));
  return isExact ? `${rounded(value)}` : `${rounded(value)} ± ${rounded(margin)}`;
}

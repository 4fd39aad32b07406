import { mean, sampleVariance, sum } from 'simple-statistics';
import { criticalT, describeSample, rounded, SIGNIFICANCE } from '../sweep/statistics.js';
import type { Group } from './query.js';

/** A value with half its interval, which a single repetition does not give. */
export interface Estimate {
  readonly value: number;
  readonly margin: number | null;
}

/** How wide an interval is drawn. */
export interface Level {
  /** The chance that an interval from so many repetitions misses the truth. */
  risk(size: number): number;
  /** For a forecast: as if there were so many repetitions, with the same mean and spread. */
  readonly supposedSize?: number;
}

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
}

export const USUAL: Level = { risk: () => SIGNIFICANCE };
/** What is below this is rounding. */
const TINY = 1e-9;

function marginOf(error: number, size: number, level: Level, degrees = size - 1): number {
  const supposed = Math.max(size, level.supposedSize ?? 0);
  const supposedDegrees = Math.floor((degrees * (supposed - 1)) / (size - 1) + TINY);
  return error * Math.sqrt(size / supposed) * criticalT(supposedDegrees, level.risk(supposed));
}

export function meanOf(values: number[], level = USUAL): Estimate {
  const { mean: value, sd, n } = describeSample(values);
  return { value, margin: sd === null ? null : marginOf(sd / Math.sqrt(n), n, level) };
}

/** The first mean less the second, by Welch, for samples that have nothing to do with each other. */
export function differenceOfMeans(first: number[], second: number[], level: Level): Estimate {
  const value = mean(first) - mean(second);
  const size = Math.min(first.length, second.length);
  if (size < 2) return { value, margin: null };
  const shares = [first, second].map((one) => ({ variance: sampleVariance(one) / one.length, n: one.length }));
  const variance = sum(shares.map((share) => share.variance));
  if (variance === 0) return { value, margin: 0 };
  const degrees = variance ** 2 / sum(shares.map((share) => share.variance ** 2 / (share.n - 1)));
  return { value, margin: marginOf(Math.sqrt(variance), size, level, degrees) };
}

/**
 * Any statistic of several groups' means, with the interval of the jackknife: how much it moves when each repetition
 * in turn is left out. For a slope or a difference that is Student's interval of the repetitions' own values.
 */
export function statisticOf(
  groups: readonly Pick<Group, 'values' | 'repetitions'>[],
  statistic: (means: number[]) => number,
  level = USUAL,
): Estimate {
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
  return { value, margin: marginOf(error, Math.min(...groups.map(({ values }) => values.length)), level) };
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

/** True if the whole interval lies above zero, and otherwise false if none of it exceeds what is `negligible`. */
export function isPositive({ value, margin }: Estimate, negligible: number): boolean | null {
  if (margin === null) return null;
  if (value - margin > TINY) return true;
  return value + margin <= negligible + TINY ? false : null;
}

export function estimateText({ value, margin }: Estimate): string {
  const isExact = margin === null || margin < TINY * Math.max(1, Math.abs(value));
  return isExact ? `${rounded(value)}` : `${rounded(value)} ± ${rounded(margin)}`;
}

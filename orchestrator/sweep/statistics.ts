import { bisect, max, mean, median, min, sampleStandardDeviation, sum, sumNthPowerDeviations } from 'simple-statistics';
import type { Statistics } from './sweep-result.js';

export const SIGNIFICANCE = 0.05;

export function describeSample(sample: number[]): Statistics {
  const n = sample.length;
  const centre = { n, mean: mean(sample), median: median(sample), min: min(sample), max: max(sample) };
  if (n < 2) return { ...centre, sd: null, ci95Low: null, ci95High: null };
  // Rounding would give equal values a spread of 1e-14.
  const sd = centre.min === centre.max ? 0 : sampleStandardDeviation(sample);
  const margin = (criticalT(n - 1) * sd) / Math.sqrt(n);
  return { ...centre, sd, ci95Low: centre.mean - margin, ci95High: centre.mean + margin };
}

/** Half the 95% interval of the difference of two means, by Welch. Null unless each sample has two values. */
export function differenceMargin(first: number[], second: number[]): number | null {
  const samples = [first, second].map(describeSample);
  if (samples.some(({ sd }) => sd === null)) return null;
  const shares = samples.map(({ sd, n }) => ({ variance: (sd ?? 0) ** 2 / n, degrees: n - 1 }));
  const variance = sum(shares.map((share) => share.variance));
  if (variance === 0) return 0;
  const degrees = variance ** 2 / sum(shares.map((share) => share.variance ** 2 / share.degrees));
  // Rounded down, as with a printed table of t, which errs on the wide side.
  return criticalT(Math.floor(degrees + 1e-9)) * Math.sqrt(variance);
}

const knownT = new Map<string, number>();

/** How many standard errors an interval reaches to each side, if it is to miss the truth with this `risk`. */
export function criticalT(degrees: number, risk = SIGNIFICANCE): number {
  const key = `${degrees} ${risk}`;
  // With few runs and a small risk, t has no handy upper bound. Its arc tangent has.
  const excess = (angle: number) => upperTail(Math.tan(angle), degrees) - risk / 2;
  const t = knownT.get(key) ?? Math.tan(bisect(excess, 0, Math.PI / 2, 100, 1e-12));
  knownT.set(key, t);
  return t;
}

/**
 * The chance that Student's t exceeds `t`, which simple-statistics lacks. For whole degrees of freedom it is a finite
 * series (Abramowitz and Stegun, 26.7.3 and 26.7.4).
 */
export function upperTail(t: number, degrees: number): number {
  const angle = Math.atan(t / Math.sqrt(degrees));
  const isOdd = degrees % 2 === 1;
  let series = 0;
  let term = isOdd ? Math.cos(angle) : 1;
  for (let power = degrees % 2; power <= degrees - 2; power += 2) {
    series += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  const within = isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
  return Math.max(0, (1 - within) / 2);
}

export type SamplePair = readonly [first: number[], second: number[]];

/**
 * The one-sided p-value for "the second samples are larger than the first": Student's test, with each pair as a block.
 * Null if no pair has two values on each side. Times vary in proportion to their size, so where all values are
 * positive it compares their logarithms.
 */
export function chanceOfRise(pairs: readonly SamplePair[]): number | null {
  const test = riseOver(pairs);
  if (!test) return null;
  // Rounding alone must not tell two constant samples apart.
  return Math.abs(test.rise) < 1e-9 ? 0.5 : upperTail(test.rise / test.error, test.degrees);
}

function riseOver(pairs: readonly SamplePair[]) {
  const repeated = pairs.filter((pair) => pair.every((sample) => sample.length >= 2));
  if (repeated.length === 0) return null;
  const scale = repeated.flat(2).every((value) => value > 0) ? Math.log : Number;
  const blocks = repeated.map(([first, second]) => [first.map(scale), second.map(scale)] as const);
  const samples = blocks.flat();
  const degrees = sum(samples.map(({ length }) => length - 1));
  const variance = sum(samples.map((sample) => sumNthPowerDeviations(sample, 2))) / degrees;
  const rise = sum(blocks.map(([first, second]) => mean(second) - mean(first)));
  return { rise, error: Math.sqrt(variance * sum(samples.map(({ length }) => 1 / length))), degrees };
}

/** Holm's correction: of many tests, the largest p-value that still counts, so that the chance of any false alarm is 5%. */
export function holmCutoff(pValues: readonly number[]): number {
  let cutoff = -1;
  for (const [rank, p] of pValues.toSorted((a, b) => a - b).entries()) {
    if (p > SIGNIFICANCE / (pValues.length - rank)) break;
    cutoff = p;
  }
  return cutoff;
}

/** Three significant digits, and all those before the point. */
export function rounded(value: number): number {
  return Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3));
}

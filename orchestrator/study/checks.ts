import { max, mean, min } from 'simple-statistics';
import { chanceOfRise, intervalOfRise, rounded, SIGNIFICANCE } from '../sweep/statistics.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { estimateText, liesNear, liesWithin, meanOf } from './estimate.js';
import { publishedValues } from './figures.js';
import { type Finding, finding, groupName } from './finding.js';
import type { Paper, PaperClaim, Query } from './paper-file.js';
import { measure, measureAll, refine } from './query.js';
import { checkTrend } from './trend.js';

/** A finding for each group that the runs measured. */
export function check(
  { less, within, trend, matches }: PaperClaim,
  paper: Paper,
  runs: readonly SweepRun[],
): Finding[] {
  if (less) return checkLess(less, runs);
  if (within) return within.always ? checkEveryRun(within, runs) : checkMean(within, runs);
  if (trend) return checkTrend(trend, runs);
  return matches ? checkMatches(matches, paper, runs) : [];
}

type Within = NonNullable<PaperClaim['within']>;

const unitOf = ({ unit, over }: Query) => (unit && !over ? ` ${unit}` : '');

function checkLess(less: NonNullable<PaperClaim['less']>, runs: readonly SweepRun[]): Finding[] {
  const larger = new Map(
    measure(runs, refine(less, less.than), less.by).map(({ key, values }) => [JSON.stringify(key), values]),
  );
  return measure(runs, less, less.by).flatMap(({ key, values }) => {
    const others = larger.get(JSON.stringify(key));
    if (!others) return [];
    const means = `${rounded(mean(values))} against ${rounded(mean(others))}${unitOf(less)}`;
    const text = [means, ...decidingInterval(values, others)].join(', ');
    return finding(isBelow(values, others), groupName(less.by, key), text);
  });
}

/** The two means' own intervals may overlap while this one, which the verdict rests on, is clear. */
function decidingInterval(first: number[], second: number[]): string[] {
  const interval = intervalOfRise([second, first]);
  if (!interval) return [];
  const ends = [interval.low, interval.high].map((end) => {
    const exact = Number(end.toFixed(9));
    // Rounding must not move an end onto the line that it has crossed.
    return interval.of === 'ratio' && rounded(exact) === 1 ? Number(exact.toPrecision(6)) : rounded(exact);
  });
  return [`${interval.of} ${[...new Set(ends)].join(' to ')}`];
}

/** Whether the 95% interval of the difference lies on one side of zero, whichever that is. */
function isBelow(first: number[], second: number[]): boolean | null {
  const p = chanceOfRise([[first, second]]);
  if (p === null) return null;
  if (min([...first, ...second]) === max([...first, ...second])) return false;
  return Math.min(p, 1 - p) < SIGNIFICANCE / 2 ? p < 0.5 : null;
}

function checkMean(within: Within, runs: readonly SweepRun[]): Finding[] {
  return measure(runs, within, within.by).map(({ key, values }) => {
    const estimate = meanOf(values);
    return finding(
      liesWithin(estimate, within),
      groupName(within.by, key),
      `${estimateText(estimate)}${unitOf(within)}`,
    );
  });
}

function checkEveryRun(within: Within, runs: readonly SweepRun[]): Finding[] {
  const { min: lowest = -Infinity, max: highest = Infinity, by } = within;
  const extreme = (take: 'min' | 'max') => measureAll(runs, { ...within, take: within.take ?? take }, by);
  const lows = new Map(extreme('min').map(({ key, values }) => [JSON.stringify(key), values]));
  return extreme('max').map(({ key, values }) => {
    const [low, high] = [min(lows.get(JSON.stringify(key)) ?? values), max(values)];
    const text = [...new Set([rounded(low), rounded(high)])].join(' to ');
    return finding(low >= lowest && high <= highest, groupName(by, key), `${text}${unitOf(within)}`);
  });
}

function checkMatches(
  { table: id, tolerance }: NonNullable<PaperClaim['matches']>,
  paper: Paper,
  runs: readonly SweepRun[],
): Finding[] {
  const values = paper.tables.filter((table) => table.id === id).flatMap((table) => publishedValues(table, runs));
  return values.flatMap(({ name, ours, paper: published }) => {
    if (ours === null) return [];
    return finding(liesNear(ours, published, tolerance), name, `${estimateText(ours)} against ${published}`);
  });
}

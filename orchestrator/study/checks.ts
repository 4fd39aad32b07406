import { max, min } from 'simple-statistics';
import { rounded } from '../sweep/statistics.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { estimateText, liesNear, liesWithin, meanOf } from './estimate.js';
import { groupName } from './finding.js';
import { lessTrials } from './less.js';
import type { Paper, PaperClaim, PaperTable } from './paper-file.js';
import { measure, measureAll, publishedValues, unitOf } from './query.js';
import { trendTrials } from './trend.js';
import { type Outcome, type Ruling, rule, runsToShow, shareBeyond, type Trial, trialOf } from './trial.js';

type Within = NonNullable<PaperClaim['within']>;

/** A ruling for each group that the runs measured. */
export function check(claim: PaperClaim, paper: Paper, runs: readonly SweepRun[], isSequential: boolean): Ruling[] {
  return rule(trialsOf(claim, paper, runs, isSequential), isSequential);
}

function trialsOf(claim: PaperClaim, paper: Paper, runs: readonly SweepRun[], isSequential: boolean): Trial[] {
  const { less, within, trend, matches } = claim;
  if (within?.always) return everyRunTrials(within, runs);
  if (less) return lessTrials(less, runs, isSequential);
  if (within) return meanTrials(within, runs);
  if (trend) return trendTrials(trend, runs, isSequential);
  const table = paper.tables.find(({ id }) => id === matches?.table);
  return table && matches ? rowTrials(table, matches.tolerance, runs) : [];
}

function meanTrials(within: Within, runs: readonly SweepRun[]): Trial[] {
  return measure(runs, within, within.by).map((group) =>
    trialOf(groupName(within.by, group.key), [group], (level) => {
      const estimate = meanOf(group.values, level);
      return [liesWithin(estimate, within), `${estimateText(estimate)}${unitOf(within)}`];
    }),
  );
}

function everyRunTrials(within: Within, runs: readonly SweepRun[]): Trial[] {
  const { min: lowest = -Infinity, max: highest = Infinity, by, rarerThan } = within;
  const extreme = (take: 'min' | 'max') => measureAll(runs, { ...within, take: within.take ?? take }, by);
  const lows = new Map(extreme('min').map(({ key, values }) => [JSON.stringify(key), values]));
  return extreme('max').map((group) => {
    const [low, high] = [min(lows.get(JSON.stringify(group.key)) ?? group.values), max(group.values)];
    // Runs that share a seed share their luck.
    const count = new Set(group.seeds.flat()).size;
    const range = `${[...new Set([rounded(low), rounded(high)])].join(' to ')}${unitOf(within)}`;
    const text = `${range} with ${count} ${count === 1 ? 'seed' : 'seeds'}`;
    const outcome: Outcome =
      low < lowest || high > highest
        ? [false, text]
        : count < runsToShow(rarerThan)
          ? [null, text]
          : [true, `${text}, so under ${Math.ceil(1000 * shareBeyond(count)) / 10}% of runs break the bound`];
    const enough = Math.ceil((runsToShow(rarerThan) * group.values.length) / count);
    return { ...trialOf(groupName(by, group.key), [group], () => outcome), enough };
  });
}

function rowTrials(table: PaperTable, tolerance: number, runs: readonly SweepRun[]): Trial[] {
  return publishedValues(table, runs).flatMap(({ name, ours, paper }) => {
    if (!ours) return [];
    return trialOf(name, [ours], (level) => {
      const estimate = meanOf(ours.values, level);
      return [liesNear(estimate, paper, tolerance), `${estimateText(estimate)} against ${paper}`];
    });
  });
}

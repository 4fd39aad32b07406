import { mean } from 'simple-statistics';
import { selects } from '../sweep/selector.js';
import { rounded } from '../sweep/statistics.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { differenceOfMeans, isPositive, type Level, meanOf } from './estimate.js';
import { groupName } from './finding.js';
import type { PaperClaim } from './paper-file.js';
import { type Group, measure, operands, refine, unitOf } from './query.js';
import { atOneLook, type Outcome, only, type Trial, trialOf } from './trial.js';

type Less = NonNullable<PaperClaim['less']>;

export function lessTrials(less: Less, runs: readonly SweepRun[], isSequential: boolean): Trial[] {
  const larger = new Map(measure(runs, refine(less, less.than), less.by).map((one) => [JSON.stringify(one.key), one]));
  return measure(runs, less, less.by).flatMap((group) => {
    const other = larger.get(JSON.stringify(group.key));
    const [own, others] = !other ? [] : isSequential ? atOneLook([group, other]) : [group, other];
    if (!own || !others) return [];
    const pairs = pairsOf(own, others);
    const [first, second] = pairs ?? [own, others];
    return trialOf(groupName(less.by, group.key), [first, second], (level) =>
      compareMeans(first.values, second.values, pairs !== null, less, level),
    );
  });
}

/** Whether the run counts only for the side that is claimed to be larger, and that side is no ratio or difference. */
export function isOnLargerSide({ values }: SweepRun, less: Less): boolean {
  if (operands(refine(less, less.than)).length > 1) return false;
  return !operands(less).some(({ where = {} }) => selects(where, values));
}

/** The repetitions that both groups have, if each of them ran with the same seed in both. */
function pairsOf(first: Group, second: Group): [Group, Group] | null {
  const own = only(first, (repetition) => second.repetitions.includes(repetition));
  const others = only(second, (repetition) => first.repetitions.includes(repetition));
  return own.values.length >= 2 && JSON.stringify(own.seeds) === JSON.stringify(others.seeds) ? [own, others] : null;
}

function compareMeans(first: number[], second: number[], isPaired: boolean, less: Less, level: Level): Outcome {
  // Times vary in proportion to their size.
  const isRatio = [...first, ...second].every((value) => value > 0);
  const [small = [], large = []] = [first, second].map((values) => (isRatio ? values.map(Math.log) : values));
  const lead = isPaired
    ? meanOf(
        large.map((value, at) => value - (small[at] ?? 0)),
        level,
      )
    : differenceOfMeans(large, small, level);
  const means = `${rounded(mean(first))} against ${rounded(mean(second))}${unitOf(less)}`;
  if (lead.margin === null) return [null, means];
  const ends = [-lead.value - lead.margin, -lead.value + lead.margin].map((end) => endText(end, isRatio));
  return [
    isPositive(lead, isRatio ? -Math.log(1 - less.margin) : less.margin * Math.abs(mean(second))),
    `${means}, ${isPaired ? 'paired ' : ''}${isRatio ? 'ratio' : 'difference'} ${[...new Set(ends)].join(' to ')}`,
  ];
}

function endText(end: number, isLogarithm: boolean): string {
  const exact = Number((isLogarithm ? Math.exp(end) : end).toFixed(9));
  if (isLogarithm && exact > 1e6) return exact.toExponential(0);
  // Rounding must not move an end onto the line that it has crossed.
  return String(isLogarithm && rounded(exact) === 1 ? Number(exact.toPrecision(6)) : rounded(exact));
}

import { max, mean, min } from 'simple-statistics';
import { selects } from '../sweep/selector.js';
import { chanceOfRise, rounded, SIGNIFICANCE } from '../sweep/statistics.js';
import { hasFailed } from '../sweep/summary.js';
import type { PlannedRun, SweepResult, SweepRun } from '../sweep/sweep-result.js';
import { publishedValues } from './figures.js';
import { type Finding, finding, groupName, type Judgement, judge } from './finding.js';
import type { Paper, PaperClaim, Query } from './paper-file.js';
import { measure, operands, refine } from './query.js';
import type { Claim } from './study-result.js';
import { checkTrend } from './trend.js';

export function evaluateClaim(claim: PaperClaim, paper: Paper, { runs, missing }: SweepResult): Claim {
  const { id, statement, source } = claim;
  const { verdict, evidence } = check(claim, paper, runs);
  const selectors = queriesOf(claim, paper).flatMap(operands);
  const concerns = ({ values }: PlannedRun) => selectors.some(({ where = {} }) => selects(where, values));
  const behind = runs.filter(concerns);
  const lacking = missing.filter(concerns).length;
  const failed = behind.filter(hasFailed).length;
  const isUnrepeated = verdict !== 'not tested' && new Set(behind.map((run) => run.case)).size === behind.length;
  const caveats = [
    ...(lacking > 0 && behind.length > 0
      ? [`Only ${behind.length} of the ${behind.length + lacking} runs that bear on it were made.`]
      : []),
    ...(failed > 0 ? [`${failed} of its ${behind.length} runs failed.`] : []),
    ...(isUnrepeated ? ['Each case ran once, so noise is unknown.'] : []),
  ];
  return { id, statement, source, verdict, evidence: [evidence, ...caveats].join(' ') };
}

/** The queries that a claim is judged by. */
export function queriesOf({ less, within, trend, matches }: PaperClaim, paper: Paper): Query[] {
  if (less) return [less, refine(less, less.than)];
  const table = paper.tables.find(({ id }) => id === matches?.table);
  if (table) return table.rows.map((row) => refine(table, row));
  return [within ?? trend ?? []].flat();
}

function check(
  { less, within, trend, matches, untested }: PaperClaim,
  paper: Paper,
  runs: readonly SweepRun[],
): Judgement {
  if (less) return checkLess(less, runs);
  if (within) return judge(checkWithin(within, runs));
  if (trend) return judge(checkTrend(trend, runs));
  if (matches) return judge(checkMatches(matches, paper, runs));
  return { verdict: 'not tested', evidence: untested ?? '' };
}

const unitOf = ({ unit, over }: Query) => (unit && !over ? ` ${unit}` : '');

function checkLess(less: NonNullable<PaperClaim['less']>, runs: readonly SweepRun[]): Judgement {
  const larger = new Map(
    measure(runs, refine(less, less.than), less.by).map(({ key, values }) => [JSON.stringify(key), values]),
  );
  const groups = measure(runs, less, less.by).flatMap(({ key, values }) => {
    const others = larger.get(JSON.stringify(key));
    return others ? { name: groupName(less.by, key), pair: [values, others] as const } : [];
  });
  const overall = chanceOfRise(groups.map(({ pair }) => pair));
  const findings = groups.map(({ name, pair }) => {
    const [ours, theirs] = [mean(pair[0]), mean(pair[1])];
    const text = `${rounded(ours)} against ${rounded(theirs)}${unitOf(less)}`;
    const p = chanceOfRise([pair]);
    if (p === null) return finding(ours < theirs, name, text);
    // Among many groups, noise alone reverses one now and then, so each must pass a stricter test to refute the claim.
    const isConstant = pair.every((sample) => min(sample) === max(sample));
    if (ours >= theirs && (isConstant || 1 - p < SIGNIFICANCE / groups.length)) return finding(false, name, text);
    return ours < theirs && (overall ?? p) < SIGNIFICANCE
      ? finding(true, name, text)
      : finding(null, name, `${text} within noise`);
  });
  return judge(findings);
}

function checkWithin(within: NonNullable<PaperClaim['within']>, runs: readonly SweepRun[]): Finding[] {
  const { min: lowest = -Infinity, max: highest = Infinity, by, always } = within;
  const extreme = (take: 'min' | 'max') => measure(runs, { ...within, take: within.take ?? take }, by);
  const [lows, highs] = always ? [extreme('min'), extreme('max')] : [];
  return measure(runs, within, by).map(({ key, values }, index) => {
    const low = lows ? min(lows[index]?.values ?? values) : mean(values);
    const high = highs ? max(highs[index]?.values ?? values) : low;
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
    const isClose = Math.abs(ours - published) <= tolerance * Math.abs(published);
    return finding(isClose, name, `${rounded(ours)} against ${published}`);
  });
}

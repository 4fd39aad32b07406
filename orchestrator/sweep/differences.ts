// Whether the cases of one sweep differ by more than their repetitions do.
import { mean } from 'simple-statistics';
import { groupBy } from '../../protocols/group-by.js';
import { metricAt } from '../results/metric-paths.js';
import { isHostBound } from './provenance.js';
import { describeSample, differenceMargin } from './statistics.js';
import type { CaseValues, SweepResult, SweepRun } from './sweep-result.js';

export const UNSET = 'default';

/** The key whose values are compared, and the value that the others are set against. */
export interface Baseline {
  key: string;
  value: string;
}

export interface CaseDifference {
  metric: string;
  baseline: Baseline;
  /** The baseline's key has this value in the other case. */
  value: string;
  /** What the two cases have in common. */
  shared: CaseValues;
  baselineMean: number;
  /** The other case's mean less the baseline's, and half its 95% interval. */
  difference: number;
  margin: number | null;
  /** Whether runs of the same seed were compared. */
  paired: boolean;
  hostBound: boolean;
  verdict: 'beyond noise' | 'within noise' | 'equal' | 'too few runs';
}

/** In each part, every case against the one that differs from it only by having the baseline's value. */
export function caseDifferences({ keys, runs, metrics }: SweepResult, chosen?: Baseline): CaseDifference[] {
  const pairs = [...groupBy(runs, ({ values }) => values.part ?? '').values()].flatMap((part) => {
    const baseline = baselineOf(part, keys, chosen);
    return baseline ? casePairs(part, baseline) : [];
  });
  return metrics.flatMap((metric) =>
    pairs.flatMap(({ first, second, ...pair }) => {
      const measured = differenceIn(metric, first, second);
      return measured ? { metric, ...pair, ...measured } : [];
    }),
  );
}

export function valuesOfKey(cases: readonly { values: CaseValues }[], key: string): string[] {
  return [...new Set(cases.map(({ values }) => values[key] ?? UNSET))];
}

/** The scheme if it varies, or else the key with the fewest values. Its first value is the baseline. */
function baselineOf(runs: readonly SweepRun[], keys: readonly string[], chosen?: Baseline): Baseline | null {
  const varying = keys
    .map((key) => ({ key, values: valuesOfKey(runs, key) }))
    .filter(({ values }) => values.length > 1);
  if (chosen && varying.some(({ key, values }) => key === chosen.key && values.includes(chosen.value))) return chosen;
  const compared =
    varying.find(({ key }) => key.toLowerCase() === 'scheme') ??
    varying.sort((a, b) => a.values.length - b.values.length)[0];
  return compared ? { key: compared.key, value: compared.values[0] ?? UNSET } : null;
}

function casePairs(runs: readonly SweepRun[], baseline: Baseline) {
  const sharedBy = ({ values }: SweepRun) => Object.entries(values).filter(([key]) => key !== baseline.key);
  return [...groupBy(runs, (run) => JSON.stringify(sharedBy(run).sort())).values()].flatMap((alike) => {
    const cases = groupBy(alike, ({ values }) => values[baseline.key] ?? UNSET);
    const first = cases.get(baseline.value);
    const shared = Object.fromEntries(sharedBy(alike[0]));
    return [...cases].flatMap(([value, second]) =>
      first && second !== first ? { baseline, value, shared, first, second } : [],
    );
  });
}

function differenceIn(metric: string, first: readonly SweepRun[], second: readonly SweepRun[]) {
  const sampleOf = (runs: readonly SweepRun[]) =>
    runs.flatMap((run) => {
      const value = metricAt(run.result, metric);
      return value === null ? [] : { run, value };
    });
  const [before, after] = [sampleOf(first), sampleOf(second)];
  if (before.length === 0 || after.length === 0) return null;
  const bySeed = new Map(before.map(({ run, value }) => [run.seed, value]));
  const steps = after.flatMap(({ run, value }) => {
    const partner = bySeed.get(run.seed);
    bySeed.delete(run.seed);
    return partner === undefined ? [] : value - partner;
  });
  const paired = steps.length === before.length && steps.length === after.length;
  const [base, other] = [before.map(({ value }) => value), after.map(({ value }) => value)];
  const difference = mean(other) - mean(base);
  const margin = paired ? marginOfMean(steps) : differenceMargin(base, other);
  return {
    baselineMean: mean(base),
    difference,
    margin,
    paired,
    hostBound: [...before, ...after].some(({ run }) => isHostBound(run)),
    verdict: verdictOn(difference, margin),
  };
}

function marginOfMean(sample: number[]): number | null {
  const { mean: centre, ci95High } = describeSample(sample);
  return ci95High === null ? null : ci95High - centre;
}

function verdictOn(difference: number, margin: number | null): CaseDifference['verdict'] {
  if (margin === null) return 'too few runs';
  // What is below this is rounding.
  if (Math.abs(difference) + margin < 1e-9) return 'equal';
  return Math.abs(difference) > margin ? 'beyond noise' : 'within noise';
}

import { geometricMean, mean } from 'simple-statistics';
import { groupBy } from '../../protocols/group-by.js';
import { InputError } from '../errors.js';
import { findIgnoringCase, listOf, suggest } from '../scenario/document/key-error.js';
import { compareExactly, type ExactComparison } from './exact-pairs.js';
import { describeProvenance, provenanceWarnings, revisionsOf } from './provenance.js';
import type { Sample } from './samples.js';
import { chanceOfRise, holmCutoff, type SamplePair, SIGNIFICANCE } from './statistics.js';

export const ALL_CASES = 'all cases together';
/** Metrics of which less is better. Each one more weakens the test of the others, so single events' are left out. */
const COMPARED = /^(?!events\.)(.*Ms|fto\.(mean|max)|lostProbes|sessionsDropped)$/;

export interface Difference {
  case: string;
  metric: string;
  /** The means; null over all cases, whose sizes differ. */
  baseline: number | null;
  candidate: number | null;
  /** As a share of the baseline; null if that is 0. */
  change: number | null;
  /** One-sided, in the direction of the change, before correction. */
  p: number | null;
  verdict: 'regression' | 'improvement' | 'unsure' | 'same' | 'too few runs' | 'host-bound';
}

export interface Comparison {
  regressed: boolean;
  newFailures: { case: string; baseline: string; candidate: string }[];
  differences: Difference[];
  /** Run by run, where both sides were made on uml under the same conditions. */
  exact: ExactComparison;
  warnings: string[];
  /** Each side's factor, host verdict and commit. */
  provenance: { baseline: string; candidate: string };
}

export interface CompareOptions {
  /** The least change that matters, as a share of the baseline. */
  readonly threshold: number;
  readonly metrics?: readonly string[];
}

interface CasePair {
  readonly name: string;
  readonly before: readonly Sample[];
  readonly after: readonly Sample[];
}

export function compare(
  baseline: readonly Sample[],
  candidate: readonly Sample[],
  options: CompareOptions,
): Comparison {
  const candidates = groupBy(candidate, (sample) => sample.case);
  const cases = [...groupBy(baseline, (sample) => sample.case)].flatMap(([name, before]) => {
    const after = candidates.get(name);
    return after ? { name, before, after } : [];
  });
  if (cases.length === 0) {
    throw new InputError(
      `The two folders have no case in common: one has "${baseline[0]?.case}", the other "${candidate[0]?.case}". ` +
        'Compare two runs of the same sweep file.',
    );
  }
  const metrics = chooseMetrics(baseline, options.metrics ?? []);
  const trusted = cases.map(withoutHostBound).filter(({ before, after }) => before.length > 0 && after.length > 0);
  const trustedNames = new Set(trusted.map(({ name }) => name));
  const hostBound = cases.filter(({ name }) => !trustedNames.has(name));
  const differences = [
    ...judge(
      metrics.flatMap((metric) => measureMetric(metric, trusted)),
      options.threshold,
    ),
    ...metrics
      .flatMap((metric) => hostBound.flatMap((pair) => measureMetric(metric, [pair])))
      .map((one): Difference => ({ ...one, p: null, verdict: 'host-bound' })),
  ];
  const newFailures = trusted
    .filter(failsAnew)
    .map(({ name, before, after }) => ({ case: name, baseline: tally(before), candidate: tally(after) }));
  return {
    regressed: newFailures.length > 0 || differences.some(({ verdict }) => verdict === 'regression'),
    newFailures,
    differences,
    exact: compareExactly(baseline, candidate),
    warnings: [
      ...mismatches(baseline, candidate),
      ...origins(baseline, candidate),
      ...cases.flatMap(hostBoundFailures),
      ...trusted.flatMap((pair) => doubts(pair, metrics)),
    ],
    provenance: { baseline: describeProvenance(baseline), candidate: describeProvenance(candidate) },
  };
}

/** A host-bound run tells of the host, in its times and in its failure alike. */
function withoutHostBound({ name, before, after }: CasePair): CasePair {
  const isTrusted = ({ hostBound }: Sample) => !hostBound;
  return { name, before: before.filter(isTrusted), after: after.filter(isTrusted) };
}

function chooseMetrics(baseline: readonly Sample[], wanted: readonly string[]): string[] {
  const measured = [...new Set(baseline.flatMap(({ metrics }) => Object.keys(metrics)))];
  if (wanted.length === 0) return measured.filter((metric) => COMPARED.test(metric));
  const named = wanted.map((text) => {
    const metric = findIgnoringCase(text, measured);
    if (!metric) throw new InputError(`--metric ${text}: the baseline did not measure it. ${suggest(text, measured)}`);
    return metric;
  });
  return [...new Set(named)];
}

const valuesOf = (samples: readonly Sample[], metric: string) =>
  samples.flatMap(({ metrics }) => metrics[metric] ?? []);

type Measured = Omit<Difference, 'verdict'>;

/** Each case alone, then all at once, which finds a small shift that is lost in the noise of any one. */
function measureMetric(metric: string, cases: readonly CasePair[]): Measured[] {
  const pairs = cases
    .map(({ name, before, after }) => ({ name, pair: [valuesOf(before, metric), valuesOf(after, metric)] as const }))
    .filter(({ pair }) => pair.every(({ length }) => length > 0));
  const single = pairs.map(({ name, pair }) => {
    const [baseline, candidate] = [mean(pair[0]), mean(pair[1])];
    const change = baseline === 0 ? null : (candidate - baseline) / Math.abs(baseline);
    return { case: name, metric, baseline, candidate, change, p: chance([pair], candidate > baseline) };
  });
  const pooled = pairs
    .map(({ pair }) => pair)
    .filter((pair) => pair.every((sample) => sample.length >= 2 && sample.every((value) => value > 0)));
  if (pooled.length < 2) return single;
  const change = geometricMean(pooled.map(([before, after]) => mean(after) / mean(before))) - 1;
  return [
    ...single,
    { case: ALL_CASES, metric, baseline: null, candidate: null, change, p: chance(pooled, change > 0) },
  ];
}

function chance(pairs: readonly SamplePair[], rose: boolean): number | null {
  const p = chanceOfRise(pairs);
  return p === null || rose ? p : 1 - p;
}

function judge(measured: readonly Measured[], threshold: number): Difference[] {
  const rose = ({ change, candidate }: Measured) => (change ?? candidate ?? 0) > 0;
  // Regressions and improvements are two families of tests, each over everything that was compared.
  const cutoff = (upwards: boolean) =>
    holmCutoff(measured.flatMap((one) => (one.p === null ? [] : rose(one) === upwards ? one.p : 1 - one.p)));
  const [riseCutoff, fallCutoff] = [cutoff(true), cutoff(false)];
  const verdict = (one: Measured): Difference['verdict'] => {
    if (one.p === null) return 'too few runs';
    const matters = one.change === null ? one.candidate !== 0 : Math.abs(one.change) > threshold;
    if (!matters || one.p > SIGNIFICANCE) return 'same';
    if (rose(one)) return one.p <= riseCutoff ? 'regression' : 'unsure';
    return one.p <= fallCutoff ? 'improvement' : 'same';
  };
  return measured.map((one) => ({ ...one, verdict: verdict(one) }));
}

const failures = (samples: readonly Sample[]) => samples.filter(({ passed }) => !passed).length;
const failedShare = (samples: readonly Sample[]) => failures(samples) / samples.length;
const tally = (samples: readonly Sample[]) => `${failures(samples)} of ${samples.length}`;

/** It never failed and now does, or it sometimes passed and now never does. */
function failsAnew({ before, after }: CasePair): boolean {
  return failedShare(after) > failedShare(before) && (failedShare(before) === 0 || failedShare(after) === 1);
}

function doubts(pair: CasePair, metrics: readonly string[]): string[] {
  const { name, before, after } = pair;
  if (failsAnew(pair)) return [];
  if (failedShare(after) > failedShare(before))
    return [`${name} failed ${tally(before)} runs before, and ${tally(after)} now.`];
  const lost = metrics.filter((metric) => valuesOf(before, metric).length > 0 && valuesOf(after, metric).length === 0);
  return lost.length > 0 ? [`${name} no longer measures ${listOf(lost)}.`] : [];
}

function mismatches(baseline: readonly Sample[], candidate: readonly Sample[]): string[] {
  const only = (field: 'case' | 'machine', here: readonly Sample[], there: readonly Sample[]) => {
    const others = new Set(there.map((sample) => sample[field]));
    return [
      ...new Set(
        here.flatMap((sample) => (others.has(null) || others.has(sample[field]) ? [] : (sample[field] ?? []))),
      ),
    ];
  };
  const findings: [string, string[]][] = [
    ['These cases are not compared, since only the baseline has them', only('case', baseline, candidate)],
    ['These cases are not compared, since only the candidate has them', only('case', candidate, baseline)],
    [
      'Times may differ because the candidate ran on another machine',
      [...baseline, ...candidate].every(({ conditions }) => conditions) ? [] : only('machine', candidate, baseline),
    ],
  ];
  return findings.flatMap(([text, names]) => (names.length > 0 ? `${text}: ${listOf(names, 5)}.` : []));
}

function hostBoundFailures({ name, after }: CasePair): string[] {
  const bound = after.filter(({ hostBound }) => hostBound);
  return failures(bound) > 0 ? [`${name} failed ${tally(bound)} host-bound runs, which do not count.`] : [];
}

function origins(baseline: readonly Sample[], candidate: readonly Sample[]): string[] {
  const [before, after] = [baseline, candidate].map((samples) => listOf(revisionsOf(samples).sort(), 5));
  return [
    ...provenanceWarnings(baseline).map((warning) => `Baseline: ${warning}`),
    ...provenanceWarnings(candidate).map((warning) => `Candidate: ${warning}`),
    ...(before === after ? [] : [`The two sides come from different commits: ${before} against ${after}.`]),
  ];
}

import { groupBy } from '../../protocols/group-by.js';
import { metricAt, metricPaths } from '../results/metric-paths.js';
import type { Result } from '../results/result.js';
import { provenancesOf } from './provenance.js';
import { describeSample } from './statistics.js';
import type { SummaryRow, SweepRun } from './sweep-result.js';

/** The parts of a result that describe the run. Any number outside them is a metric. */
const DESCRIPTIVE = [
  'format',
  'scenario',
  'environment',
  'switches',
  'network',
  'metrics',
  'steps',
  'probes',
  'dataProbes',
  'after',
  'atMs',
];

/** The paths at which some result has a number, the common metrics first. */
export function measuredMetrics(results: readonly Result[]): string[] {
  const found = new Set(results.flatMap((result) => [...numberPaths(result.metrics), ...numberPaths(result)]));
  return [...new Set([...metricPaths().filter((path) => found.has(path)), ...found])];
}

function numberPaths(parent: object, prefix = ''): string[] {
  return Object.entries(parent).flatMap(([key, value]) => {
    if (DESCRIPTIVE.includes(key)) return [];
    if (typeof value === 'number') return `${prefix}${key}`;
    return typeof value === 'object' && value ? numberPaths(value, `${prefix}${key}.`) : [];
  });
}

export function hasFailed({ result }: SweepRun): boolean {
  return result.status !== 'passed';
}

/** What a failed run measured counts too: leaving out the runs that missed an `expect` would flatter the mean. */
export function summarise(runs: readonly SweepRun[], metrics: readonly string[]): SummaryRow[] {
  return [...groupBy(runs, (run) => run.case)].flatMap(([name, group]): SummaryRow[] => {
    const counts = {
      case: name,
      values: group[0].values,
      runs: group.length,
      failed: group.filter(hasFailed).length,
      ...clockOf(group),
    };
    const rows = metrics.flatMap((metric) => {
      const sample = group.flatMap(({ result }) => metricAt(result, metric) ?? []);
      return sample.length > 0 ? { ...counts, metric, statistics: describeSample(sample) } : [];
    });
    return rows.length > 0 ? rows : [{ ...counts, metric: null, statistics: null }];
  });
}

function clockOf(runs: readonly SweepRun[]): Pick<SummaryRow, 'hostBoundRuns' | 'minSlowdown' | 'maxSlowdown'> {
  const verdicts = provenancesOf(runs).flatMap(({ hostBound }) => hostBound ?? []);
  const factors = provenancesOf(runs).flatMap(({ slowdown }) => slowdown ?? []);
  return {
    hostBoundRuns: verdicts.length > 0 ? verdicts.filter(Boolean).length : null,
    minSlowdown: factors.length > 0 ? Math.min(...factors) : null,
    maxSlowdown: factors.length > 0 ? Math.max(...factors) : null,
  };
}

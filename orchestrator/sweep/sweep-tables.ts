import { join } from 'node:path';
import { groupBy } from '../../protocols/group-by.js';
import { toCsv } from '../results/csv.js';
import { metricAt, metricPaths } from '../results/metric-paths.js';
import { ORIGIN_FIELDS, originOf } from './exact-pairs.js';
import { toJunit } from './junit.js';
import { PROVENANCE_FIELDS, provenanceOf } from './provenance.js';
import { isControlOutage, isDataOutage, resolutionAt } from './resolution.js';
import type { SweepResult } from './sweep-result.js';
import { writeWhole } from './whole-files.js';

const STATISTICS = ['n', 'mean', 'median', 'sd', 'min', 'max', 'ci95Low', 'ci95High'] as const;

/** Writes runs.csv, summary.csv and junit.xml. */
export async function writeSweepTables(sweep: SweepResult, directory: string): Promise<void> {
  writeWhole(join(directory, 'runs.csv'), runsCsv(sweep));
  writeWhole(join(directory, 'summary.csv'), summaryCsv(sweep));
  writeWhole(join(directory, 'junit.xml'), toJunit(sweep));
}

function runsCsv({ keys, metrics, runs }: SweepResult): string {
  const paths = [...new Set([...metricPaths(), ...metrics])];
  // A key of the matrix keeps its column, as where it compares `slowdown: auto` with a number.
  const columnOf = (field: string) => (keys.includes(field) ? `environment.${field}` : field);
  const resolutions = [
    ...paths.filter(isControlOutage).flatMap(resolutionColumns),
    ...paths.filter(isDataOutage).map((path) => resolutionColumns(path)[0]),
  ];
  const rows = runs.map(({ result, ...run }) => ({
    run: run.id,
    ...run.values,
    repetition: run.repetition,
    seed: run.seed,
    status: result.status,
    ...Object.fromEntries(paths.map((path) => [path, metricAt(result, path)])),
    reason: result.reason,
    case: run.case,
    ...Object.fromEntries(
      Object.entries(provenanceOf(result.environment)).map(([field, value]) => [columnOf(field), value]),
    ),
    ...Object.fromEntries(resolutions.map(({ column, path, field }) => [column, resolutionAt(result, path)?.[field]])),
    ...Object.fromEntries(Object.entries(originOf(result)).map(([field, value]) => [`exact.${field}`, value])),
  }));
  const columns = new Set(['run', ...keys, 'repetition', 'seed', 'status', ...paths, 'reason', 'case']);
  const origin = runs.some(({ result }) => result.environment.exact)
    ? ORIGIN_FIELDS.map((field) => `exact.${field}`)
    : [];
  return toCsv(
    [...columns, ...PROVENANCE_FIELDS.map(columnOf), ...resolutions.map(({ column }) => column), ...origin],
    rows,
  );
}

/** They come last, since `compare` takes all between `status` and `reason` for metrics. */
function resolutionColumns(path: string) {
  return [
    { column: path.replace(/Ms$/, 'ResolutionMs'), path, field: 'intervalMs' },
    { column: path.replace(/Ms$/, 'CoarseResolutionMs'), path, field: 'coarseIntervalMs' },
  ] as const;
}

function summaryCsv({ keys, summary, runs }: SweepResult): string {
  const runsByCase = groupBy(runs, (run) => run.case);
  const rows = summary.map(({ values, statistics, ...row }) => {
    const figures = Object.entries(statistics ?? { n: 0 });
    const tidy = figures.map(([name, value]) => [name, value === null ? null : Number(value.toFixed(3))]);
    const intervals = (runsByCase.get(row.case) ?? []).flatMap(
      ({ result }) => resolutionAt(result, row.metric ?? '')?.intervalMs ?? [],
    );
    const maxResolutionMs = intervals.length > 0 ? Math.max(...intervals) : null;
    return { ...row, ...values, ...Object.fromEntries(tidy), maxResolutionMs };
  });
  return toCsv(
    [
      ...keys,
      'runs',
      'failed',
      'metric',
      ...STATISTICS,
      'hostBoundRuns',
      'minSlowdown',
      'maxSlowdown',
      'maxResolutionMs',
    ],
    rows,
  );
}

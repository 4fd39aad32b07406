import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { toCsv } from '../results/csv.js';
import { metricAt, metricPaths } from '../results/metric-paths.js';
import { toJunit } from './junit.js';
import { writeWhole } from './manifest.js';
import type { SweepResult } from './sweep-result.js';

const STATISTICS = ['n', 'mean', 'median', 'sd', 'min', 'max', 'ci95Low', 'ci95High'] as const;

/** Writes runs.csv, summary.csv and junit.xml. */
export async function writeSweepTables(sweep: SweepResult, directory: string): Promise<void> {
  mkdirSync(directory, { recursive: true });
  writeWhole(join(directory, 'runs.csv'), runsCsv(sweep));
  writeWhole(join(directory, 'summary.csv'), summaryCsv(sweep));
  writeWhole(join(directory, 'junit.xml'), toJunit(sweep));
}

function runsCsv({ keys, metrics, runs }: SweepResult): string {
  const paths = [...new Set([...metricPaths(), ...metrics])];
  const rows = runs.map(({ result, ...run }) => ({
    run: run.id,
    ...run.values,
    repetition: run.repetition,
    seed: run.seed,
    status: result.status,
    ...Object.fromEntries(paths.map((path) => [path, metricAt(result, path)])),
    reason: result.reason,
    case: run.case,
  }));
  return toCsv([...new Set(['run', ...keys, 'repetition', 'seed', 'status', ...paths, 'reason', 'case'])], rows);
}

function summaryCsv({ keys, summary }: SweepResult): string {
  const rows = summary.map(({ values, runs, failed, metric, statistics }) => {
    const figures = Object.entries(statistics ?? { n: 0 });
    const tidy = figures.map(([name, value]) => [name, value === null ? null : Number(value.toFixed(3))]);
    return { ...values, runs, failed, metric, ...Object.fromEntries(tidy) };
  });
  return toCsv([...keys, 'runs', 'failed', 'metric', ...STATISTICS], rows);
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readTextFile } from '../../topologies/text-file.js';
import { InputError } from '../errors.js';
import { csvText } from '../results/csv.js';
import { readResult } from '../results/folder.js';
import { metricAt } from '../results/metric-paths.js';
import type { Result } from '../results/result.js';
import { type Origin, originOf } from './exact-pairs.js';
import { type Provenance, provenanceOf } from './provenance.js';
import { caseName } from './selector.js';
import { measuredMetrics } from './summary.js';
import { isSweepFolder, readSweep } from './sweep-folder.js';

const MAX_TABLE_BYTES = 64 * 1024 * 1024;

/** As much of a run as a comparison needs. */
export interface Sample extends Provenance, Origin {
  readonly case: string;
  readonly passed: boolean;
  readonly metrics: Readonly<Record<string, number>>;
  /** Unknown where only runs.csv is left. */
  readonly machine: string | null;
}

/** Reads a sweep's folder, one run's, or one with only runs.csv, as merged shards and exported studies have. */
export async function readSamples(directory: string): Promise<Sample[]> {
  const samples = await readAny(directory);
  if (samples.length === 0) throw new InputError(`${directory}: holds no finished run. Run or resume the sweep first.`);
  return samples;
}

async function readAny(directory: string): Promise<Sample[]> {
  if (isSweepFolder(directory)) {
    const { runs } = await readSweep([directory]);
    if (runs.length > 0) return runs.map((run) => sampleOf(run.case, run.result));
  }
  if (existsSync(join(directory, 'runs.csv'))) return readTable(join(directory, 'runs.csv'));
  if (existsSync(join(directory, 'result.json'))) return [sampleOf(caseName({}), readResult(directory))];
  if (isSweepFolder(directory)) return [];
  const problem = existsSync(directory) ? 'holds no sweep.json, runs.csv or result.json' : 'no such folder';
  throw new InputError(`${directory}: ${problem}. Name the folder of a sweep or of a run.`);
}

export function describeMachine({ environment }: Result): string {
  const { cpu, cores, memoryGiB, backend } = environment;
  return `${cpu}, ${cores} cores, ${memoryGiB} GiB, ${backend ?? 'no'} backend`;
}

function sampleOf(name: string, result: Result): Sample {
  const metrics = Object.fromEntries(measuredMetrics([result]).map((path) => [path, Number(metricAt(result, path))]));
  return {
    case: name,
    passed: result.status === 'passed',
    metrics,
    machine: describeMachine(result),
    ...provenanceOf(result.environment),
    ...originOf(result),
  };
}

function readTable(file: string): Sample[] {
  const mend = 'Use the runs.csv that ibctl wrote; "ibctl report" writes it again.';
  const text = readTextFile(file, MAX_TABLE_BYTES);
  let table: string[][];
  try {
    table = parse(text, { skip_empty_lines: true }).map((row) => row.map(csvText));
  } catch (error) {
    throw new InputError(`${file}: ${(error as Error).message}. ${mend}`);
  }
  const [columns = [], ...rows] = table;
  const [status = -1, reason = -1, name = -1] = ['status', 'reason', 'case'].map((column) => columns.indexOf(column));
  if (Math.min(status, reason, name) < 0)
    throw new InputError(`${file}:1: lacks one of the columns status, reason and case. ${mend}`);
  return rows.map((row, index) => {
    const cells = columns.map((column, at) => [column, row[at] ?? ''] as const).slice(status + 1, reason);
    const measured = cells.filter(([, cell]) => cell !== '');
    const bad = measured.find(([, cell]) => !Number.isFinite(Number(cell)));
    if (bad)
      throw new InputError(`${file}: row ${index + 2} has "${bad[1]}" for ${bad[0]}, which is no number. ${mend}`);
    const metrics = Object.fromEntries(measured.map(([column, cell]) => [column, Number(cell)]));
    // These follow `case`. A column of the same name before it is a key of the matrix.
    const recorded = (field: string) =>
      row[columns.findIndex((column, at) => at > name && [field, `environment.${field}`].includes(column))] || null;
    const verdict = recorded('hostBound');
    return {
      case: row[name] ?? '',
      passed: row[status] === 'passed',
      metrics,
      machine: null,
      hostBound: verdict === null ? null : verdict.toLowerCase() === 'true',
      slowdown: Number(recorded('slowdown')) || null,
      revision: recorded('revision'),
      conditions: recorded('exact.conditions'),
      code: recorded('exact.code'),
    };
  });
}

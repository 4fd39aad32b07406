import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { toCsv } from './csv.js';
import { giveToCaller } from './ownership.js';
import { RESULT_FORMAT, type Result } from './result.js';

const SWITCH_COLUMNS = [
  'name',
  'ip',
  'hops',
  'observedMs',
  'sessionMs',
  'readyMs',
  'flows',
  'leasedMs',
  'label',
  'mac',
  'added',
];

/** Makes the folder for a new result: the one asked for, which must be empty, or a new one under `results/`. */
export function claimDirectory(requested: string | undefined, name: string): string {
  try {
    return requested === undefined ? newDirectory(name) : emptyDirectory(requested);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = (error as Error).message;
    throw new InputError(`${requested ?? 'results'}: cannot write there (${reason}). Name another folder with --out.`);
  }
}

function emptyDirectory(path: string): string {
  mkdirSync(path, { recursive: true });
  if (readdirSync(path).length > 0) {
    throw new InputError(
      `${path}: this folder is not empty, and results are never overwritten. Name a new one with --out.`,
    );
  }
  return resolve(path);
}

function newDirectory(name: string): string {
  if (mkdirSync('results', { recursive: true })) giveToCaller('results');
  const stamp = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  const stem = resolve('results', `${name.replace(/[^\w.-]+/g, '-').slice(0, 80)}-${stamp}`);
  for (let attempt = 1; ; attempt++) {
    const path = attempt === 1 ? stem : `${stem}-${attempt}`;
    try {
      mkdirSync(path);
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** result.json comes last and whole, so its presence marks a finished run. */
export function writeResult(directory: string, result: Result): void {
  const schemeColumns = [...new Set(result.switches.flatMap(({ scheme }) => Object.keys(scheme)))];
  const rows = result.switches.map(({ scheme, ...common }) => ({ ...common, ...scheme }));
  writeFileSync(join(directory, 'switches.csv'), toCsv([...SWITCH_COLUMNS, ...schemeColumns], rows));
  const file = join(directory, 'result.json');
  writeFileSync(`${file}.part`, `${JSON.stringify(result, null, 2)}\n`);
  renameSync(`${file}.part`, file);
  giveToCaller(directory);
}

/** Reads the result of one run from its folder. */
export function readResult(directory: string): Result {
  const file = join(directory, 'result.json');
  let result: Partial<Result> | null;
  try {
    result = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new InputError(`${file}: cannot be read (${(error as Error).message}). Name the folder of a finished run.`);
  }
  if (typeof result?.format === 'number' && result.format > RESULT_FORMAT) {
    throw new InputError(
      `${file}: has format ${result.format}, and this ibctl reads up to ${RESULT_FORMAT}. Upgrade ibctl.`,
    );
  }
  const required = ['format', 'status', 'scenario', 'environment', 'metrics', 'switches', 'events', 'network'] as const;
  const missing = required.find((key) => !result?.[key]);
  if (missing)
    throw new InputError(`${file}: has no "${missing}", so it is no ibctl result. Name the folder of a finished run.`);
  return result as Result;
}

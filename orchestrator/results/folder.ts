import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, MachineError } from '../errors.js';
import { toCsv } from './csv.js';
import { fullDisk } from './full-disk.js';
import { giveToCaller } from './ownership.js';
import { withReadyMs } from './ready.js';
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

/** For each claimed folder that did not exist: the outermost folder that was made for it. */
const made = new Map<string, string>();

/** Makes the folder for a new result: the one asked for, which must be empty, or a new one under `results/`. */
export function claimDirectory(requested: string | undefined, name: string): string {
  try {
    return requested === undefined ? newDirectory(name) : emptyDirectory(requested);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = (error as Error).message;
    const place = requested ?? 'results';
    throw (
      fullDisk(error, place) ??
      new InputError(`${place}: cannot write there (${reason}). Name another folder with --out.`)
    );
  }
}

function emptyDirectory(path: string): string {
  const outermost = mkdirSync(resolve(path), { recursive: true });
  if (readdirSync(path).length > 0) {
    throw new InputError(
      `${path}: this folder is not empty, and results are never overwritten. Name a new one with --out.`,
    );
  }
  accessSync(path, constants.W_OK | constants.X_OK);
  if (outermost) made.set(resolve(path), outermost);
  return resolve(path);
}

function newDirectory(name: string): string {
  const outermost = mkdirSync(resolve('results'), { recursive: true });
  if (outermost) giveToCaller('results');
  const stamp = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  // A leading dot would hide the folder, and a leading dash make it read as a flag.
  const visible = name.replace(/[^\w.-]+/g, '-').replace(/^[.-]+/, '') || 'run';
  const stem = resolve('results', `${visible.slice(0, 80)}-${stamp}`);
  for (let attempt = 1; ; attempt++) {
    const path = attempt === 1 ? stem : `${stem}-${attempt}`;
    try {
      mkdirSync(path);
      made.set(path, outermost ?? path);
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** Takes away what a refused run has left, so that it can be tried again. False if there is something to keep. */
export function releaseDirectory(directory: string): boolean {
  const path = resolve(directory);
  if (!existsSync(path)) return true;
  const isBlank = (entry: string): boolean => {
    const stats = statSync(entry);
    return stats.isDirectory() ? readdirSync(entry).every((name) => isBlank(join(entry, name))) : stats.size === 0;
  };
  const own = readdirSync(path).map((name) => ({ name, entry: join(path, name) }));
  if (!own.every(({ name, entry }) => ['logs', 'pcap', 'events.jsonl'].includes(name) && isBlank(entry))) return false;
  for (const { entry } of own) rmSync(entry, { recursive: true });
  const outermost = made.get(path);
  made.delete(path);
  for (let folder = path; outermost && folder.startsWith(outermost); folder = dirname(folder)) {
    if (readdirSync(folder).length > 0) break;
    rmdirSync(folder);
  }
  return true;
}

/** result.json comes last and whole, so its presence marks a finished run. */
export function writeResult(directory: string, result: Result): void {
  const schemeColumns = [...new Set(result.switches.flatMap(({ scheme }) => Object.keys(scheme)))];
  const rows = result.switches.map(({ scheme, ...common }) => ({ ...common, ...scheme }));
  const file = join(directory, 'result.json');
  try {
    writeFileSync(join(directory, 'switches.csv'), toCsv([...SWITCH_COLUMNS, ...schemeColumns], rows));
    writeFileSync(`${file}.part`, `${JSON.stringify(result, null, 2)}\n`);
    renameSync(`${file}.part`, file);
  } catch (error) {
    rmSync(`${file}.part`, { force: true });
    const reason = `${directory}: cannot write the result there (${(error as Error).message}).`;
    throw fullDisk(error, directory) ?? new MachineError(`${reason} Name another folder with --out.`);
  } finally {
    giveToCaller(directory);
  }
}

/** Reads the result of one run from its folder. */
export function readResult(directory: string): Result {
  const file = join(directory, 'result.json');
  let result: Partial<Result> | null;
  try {
    result = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if (error instanceof SyntaxError) throw damaged(file, error.message);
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
  const fault = misshapen(result as Result);
  if (fault) throw damaged(file, `"${fault}" is missing or of the wrong kind`);
  const { metrics } = result as Result;
  // Older results hold only the two figures that it comes from.
  if (metrics.outside && metrics.outside.readyMs === undefined) metrics.outside = withReadyMs(metrics.outside);
  return result as Result;
}

function damaged(file: string, detail: string): InputError {
  return new InputError(`${file}: cannot be read, as this result is damaged (${detail}). Restore it, or run it again.`);
}

/** The first of the parts that every reader walks through which is not as it was written. */
function misshapen({ format, status, metrics, network, switches, events, notes }: Result): string | undefined {
  const isRecord = (value: unknown) => typeof value === 'object' && value !== null;
  const isListOfRecords = (value: unknown) => Array.isArray(value) && value.every(isRecord);
  const sound = {
    format: format === RESULT_FORMAT,
    status: ['passed', 'failed', 'error', 'interrupted'].includes(status),
    'metrics.fto': isRecord(metrics.fto),
    'metrics.scheme': isRecord(metrics.scheme),
    switches: isListOfRecords(switches),
    events: isListOfRecords(events),
    'network.switches': Array.isArray(network.switches),
    'network.links': isListOfRecords(network.links),
    'network.controllers': isListOfRecords(network.controllers),
    'network.routes': isListOfRecords(network.routes),
    notes: Array.isArray(notes),
  };
  return Object.entries(sound).find(([, isSound]) => !isSound)?.[0];
}

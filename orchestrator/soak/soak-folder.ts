import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { InputError } from '../errors.js';
import { claimDirectory } from '../results/folder.js';
import { lockFolder } from '../sweep/folder-lock.js';
import { writeFailure, writeJson } from '../sweep/whole-files.js';
import { DATAPATHS, type SoakSettings, soakSettings } from './settings.js';
import { FAILURE_KINDS } from './shrink.js';

const RECORD = 'soak.json';
const LOCK = '.lock';

const failure = z.object({
  kind: z.enum(FAILURE_KINDS),
  /** The scenario file that replays it, and the folder of a run of that very file. */
  scenario: z.string(),
  folder: z.string(),
  events: z.int(),
  reason: z.string(),
  /** No shorter list of events was found to fail, and none is left to try. */
  shrunk: z.boolean(),
});

const run = z.object({
  run: z.int(),
  folder: z.string(),
  scheme: z.string(),
  datapath: z.enum(DATAPATHS).optional(),
  network: z.string(),
  replicas: z.int(),
  resilience: z.string(),
  events: z.int(),
  /** Of `events`, those that had to lose no probe and drop no session. */
  promised: z.int(),
  hostBound: z.boolean().nullable(),
  revision: z.string().nullable(),
  failure: failure.nullable(),
});

const record = z.object({
  format: z.literal(1),
  settings: soakSettings,
  onUml: z.boolean().default(false),
  runs: z.array(run),
});

/** Paths in it are relative to the soak's folder. */
export type SoakRun = z.output<typeof run>;

/** What an earlier command left in that folder, if it is a soak's. */
export function readSoak(directory: string | undefined): z.output<typeof record> | undefined {
  if (directory === undefined || !existsSync(join(directory, RECORD))) return undefined;
  try {
    return record.parse(JSON.parse(readFileSync(join(directory, RECORD), 'utf8')));
  } catch {
    throw new InputError(
      `${join(directory, RECORD)}: is damaged, or from a newer ibctl. Name a new folder with --out.`,
    );
  }
}

/** A soak's folder, which no other process may write until it is closed. */
export class SoakFolder {
  readonly directory: string;
  private readonly finished = new Map<number, SoakRun>();
  private readonly lockFile: number;

  /** Starts a folder, or takes up one that was begun with the same settings. */
  constructor(
    out: string | undefined,
    readonly settings: SoakSettings,
    private readonly onUml = false,
  ) {
    this.directory = out === undefined ? claimDirectory(undefined, 'soak') : resolve(out);
    this.lockFile = openLockFile(this.directory);
    try {
      lockFolder(this.lockFile, this.directory);
      const earlier = readSoak(this.directory);
      if (earlier) checkSame(earlier.settings, settings, this.directory);
      for (const each of earlier?.runs ?? []) this.finished.set(each.run, each);
      this.write();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get runs(): SoakRun[] {
    return [...this.finished.values()].sort((a, b) => a.run - b.run);
  }

  find(number: number): SoakRun | undefined {
    return this.finished.get(number);
  }

  save(each: SoakRun): void {
    this.finished.set(each.run, each);
    this.write();
  }

  close(): void {
    closeSync(this.lockFile);
  }

  private write(): void {
    writeJson(join(this.directory, RECORD), { format: 1, settings: this.settings, onUml: this.onUml, runs: this.runs });
  }
}

function openLockFile(directory: string): number {
  try {
    mkdirSync(directory, { recursive: true });
    const entries = readdirSync(directory);
    const isFree = entries.every((entry) => entry === LOCK || entry === `${RECORD}.part`);
    if (isFree || entries.includes(RECORD)) return openSync(join(directory, LOCK), 'a');
  } catch (error) {
    throw writeFailure(error, directory);
  }
  throw new InputError(
    `${directory}: this folder is not empty and holds no soak to resume. Name a new one with --out.`,
  );
}

function checkSame(earlier: SoakSettings, now: SoakSettings, directory: string): void {
  const key = soakSettings.keyof().options.find((each) => !isDeepStrictEqual(earlier[each], now[each]));
  if (!key) return;
  const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const was = String(earlier[key]) ? `with ${flag} ${earlier[key]}` : `without ${flag}`;
  throw new InputError(
    `${directory}: was begun ${was}. Leave that flag out to resume, or name a new folder with --out.`,
  );
}

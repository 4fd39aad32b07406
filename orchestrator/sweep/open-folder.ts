import { closeSync, existsSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { claimDirectory } from '../results/folder.js';
import { FINGERPRINT_VERSION } from './fingerprint.js';
import { lockFolder } from './folder-lock.js';
import { MANIFEST, type Manifest, readManifest } from './manifest.js';
import { wasBegunFor } from './older-folder.js';
import { planRuns, type Selection, selectRuns } from './plan.js';
import { isBundledStudy, revise } from './revised-study.js';
import type { Sweep } from './sweep-file.js';
import { isSweepFolder, mergePlans } from './sweep-folder.js';
import type { PlannedRun } from './sweep-result.js';
import { writeFailure, writeJson } from './whole-files.js';

const LOCK = '.lock';

export interface FolderRequest {
  /** Default: a new folder under `results/`. */
  readonly out?: string;
  readonly backend?: string;
  readonly onUml?: boolean;
  /** Its runs join the plan, where it asks for more repetitions than the file. */
  readonly selection?: Selection;
  readonly untilDecided?: boolean;
  /** For the record of how the folder was filled. */
  readonly command: string;
  /** False for a command that makes no run, and so has no place in that record. */
  readonly isRecorded?: boolean;
}

/** A sweep's folder, which no other process may write until it is closed. */
export interface OpenFolder {
  readonly directory: string;
  /** The sweep as this folder names and seeds its runs. */
  readonly sweep: Sweep;
  /** How many finished runs have just been set aside, because a bundled study has changed their case. */
  readonly superseded: number;
  /** Adds runs to the folder's plan. */
  plan(runs: readonly PlannedRun[]): void;
  close(): void;
}

/** The plan of the sweep that was begun in this folder, if one was. */
export function earlierSweep(directory: string | undefined): Manifest | undefined {
  return directory !== undefined && isSweepFolder(directory) ? readManifest(directory) : undefined;
}

/** Starts a sweep's folder, or takes up one that the same sweep began. */
export function openFolder(asWritten: Sweep, request: FolderRequest): OpenFolder {
  const directory = request.out ?? claimDirectory(undefined, asWritten.name);
  const lockFile = createLockFile(directory);
  try {
    lockFolder(lockFile, directory);
    const earlier = earlierSweep(directory);
    const revision =
      earlier && isBundledStudy(asWritten) ? revise(asWritten, earlier, directory, request.command) : null;
    const { sweep = asWritten, runs: earlierRuns = earlier?.runs ?? [], superseded = 0 } = revision ?? {};
    if (earlier && !revision) checkSameSweep(earlier, sweep, directory);
    if (earlier) checkSameBackend(earlier, request, directory);
    const fingerprints = earlier && superseded === 0 ? [...earlier.formerFingerprints, earlier.fingerprint] : [];
    const selected = selectRuns(sweep, { ...request.selection, shard: undefined });
    const manifest: Manifest = {
      format: 1,
      name: sweep.name,
      description: sweep.description,
      fingerprint: sweep.fingerprint,
      fingerprintVersion: FINGERPRINT_VERSION,
      formerFingerprints: fingerprints.filter((fingerprint) => fingerprint !== sweep.fingerprint),
      backend: earlier ? earlier.backend : (request.backend ?? null),
      onUml: earlier?.onUml ?? request.onUml ?? false,
      isSequential: earlier?.isSequential || request.untilDecided === true,
      commands: [
        ...new Set([...(earlier?.commands ?? []), ...(request.isRecorded === false ? [] : [request.command])]),
      ],
      runs: earlierRuns,
    };
    const plan = (runs: readonly PlannedRun[]) => {
      manifest.runs = mergePlans([manifest.runs, runs]);
      writeJson(join(directory, MANIFEST), manifest);
    };
    plan([...planRuns(sweep), ...selected]);
    return { directory: resolve(directory), sweep, superseded, plan, close: () => closeSync(lockFile) };
  } catch (error) {
    closeSync(lockFile);
    throw error;
  }
}

function createLockFile(directory: string): number {
  try {
    mkdirSync(directory, { recursive: true });
    // A sweep that was killed before its manifest was whole has left only the lock and a draft.
    const isFree = readdirSync(directory).every((entry) => entry === LOCK || entry === `${MANIFEST}.part`);
    if (isFree || existsSync(join(directory, MANIFEST))) return openSync(join(directory, LOCK), 'a');
  } catch (error) {
    throw writeFailure(error, directory);
  }
  throw new InputError(
    `${directory}: this folder is not empty and holds no sweep to resume. Name a new one with --out.`,
  );
}

function checkSameSweep(earlier: Manifest, sweep: Sweep, directory: string): void {
  const isSame =
    earlier.fingerprint === sweep.fingerprint ||
    (earlier.fingerprintVersion < FINGERPRINT_VERSION && wasBegunFor(sweep, earlier, directory));
  if (!isSame) {
    throw new InputError(
      `${directory}: the sweep in this folder was begun with other cases or settings than ${sweep.file} now gives, and their runs must not mix. ` +
        'A topology or scheme file may be what changed. Undo the change to resume, or name a new folder with --out. To add repetitions, use --repetitions.',
    );
  }
}

function checkSameBackend(earlier: Manifest, { backend }: FolderRequest, directory: string): void {
  if (backend !== undefined && backend !== earlier.backend && !(backend === 'uml' && earlier.onUml)) {
    const was = earlier.backend ? `with --backend ${earlier.backend}` : 'without --backend';
    throw new InputError(
      `${directory}: the sweep in this folder was begun ${was}. Resume it that way, or name a new folder with --out.`,
    );
  }
}

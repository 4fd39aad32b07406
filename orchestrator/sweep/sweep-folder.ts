import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { readResult } from '../results/folder.js';
import type { Result } from '../results/result.js';
import { MANIFEST, type Manifest, readManifest } from './manifest.js';
import { measuredMetrics, summarise } from './summary.js';
import type { PlannedRun, SweepResult, SweepRun } from './sweep-result.js';

export function isSweepFolder(directory: string): boolean {
  return existsSync(join(directory, MANIFEST));
}

/** Null for a run that is still to be made: never begun, killed or interrupted. */
export function finishedResult(runDirectory: string): Result | null {
  if (!existsSync(join(runDirectory, 'result.json'))) return null;
  const result = readResult(runDirectory);
  return result.status === 'interrupted' ? null : result;
}

/** The manifest that one folder would have if it held all these shards. Refuses folders of different sweeps. */
export function readMergedManifest(directories: readonly string[]): Manifest {
  const manifests = directories.map(readManifest);
  const [first] = manifests;
  if (!first) throw new InputError('No folder was named. Name the folder of a sweep, or those of its shards.');
  const known = new Set([first.fingerprint]);
  for (const { fingerprint, formerFingerprints } of manifests) {
    const own = [fingerprint, ...formerFingerprints];
    if (own.some((one) => known.has(one))) for (const one of own) known.add(one);
  }
  const stranger = manifests.findIndex(({ fingerprint }) => !known.has(fingerprint));
  if (stranger >= 0 && manifests[stranger]?.fingerprintVersion !== first.fingerprintVersion) {
    throw new InputError(
      `${directories[stranger]}: this folder and ${directories[0]} were begun by different versions of ibctl. If both are shards of one ` +
        'sweep, resume the older one with "ibctl sweep run", which checks its runs and keeps them, then merge.',
    );
  }
  if (stranger >= 0) {
    throw new InputError(
      `${directories[stranger]}: holds another sweep than ${directories[0]}, so the two cannot be merged. ` +
        'Name shards of one sweep file, or set the two side by side with "ibctl compare".',
    );
  }
  return {
    ...first,
    isSequential: manifests.some(({ isSequential }) => isSequential),
    commands: [...new Set(manifests.flatMap(({ commands }) => commands))],
    runs: mergePlans(manifests.map(({ runs }) => runs)),
  };
}

/** Reads one sweep folder, or merges the shards of one sweep. */
export async function readSweep(directories: readonly string[]): Promise<SweepResult> {
  const { name, description, runs: plan, isSequential } = readMergedManifest(directories);
  const runs: SweepRun[] = [];
  const missing: PlannedRun[] = [];
  for (const planned of plan) {
    const run = findRun(planned, directories);
    if (run) runs.push(run);
    else missing.push(planned);
  }
  const metrics = measuredMetrics(runs.map(({ result }) => result));
  return {
    name,
    description,
    directories: [...directories],
    keys: [...new Set(plan.flatMap(({ values }) => Object.keys(values)))],
    metrics,
    runs,
    missing,
    summary: summarise(runs, metrics),
    ...(isSequential && { isSequential }),
  };
}

/** Plans of one sweep differ only in how many repetitions were asked for, and in how numbers are spelt: the last counts. */
export function mergePlans(plans: readonly (readonly PlannedRun[])[]): PlannedRun[] {
  const caseOf = ({ id }: PlannedRun) => Number.parseInt(id, 10);
  const spellings = new Map(plans.flat().map((run) => [caseOf(run), { case: run.case, values: run.values }]));
  const runs = new Map(plans.flat().map((run) => [run.id, { ...run, ...spellings.get(caseOf(run)) }]));
  return [...runs.values()].sort((a, b) => caseOf(a) - caseOf(b) || a.repetition - b.repetition);
}

function findRun(planned: PlannedRun, directories: readonly string[]): SweepRun | undefined {
  const [run, ...copies] = directories.flatMap((parent) => {
    const directory = join(parent, planned.id);
    const result = finishedResult(directory);
    return result ? { ...planned, directory, result: withPortableReason(result, planned.id) } : [];
  });
  const rival = copies.find(({ result }) => result.startedAt !== run?.result.startedAt);
  if (rival) {
    throw new InputError(
      `${rival.directory}: this run was also made in ${run?.directory}, and only one can count. ` +
        'Name each shard once, or set two whole sweeps side by side with "ibctl compare".',
    );
  }
  return run;
}

/** A reason names the run's logs. Tables travel, so in them that path starts at the run's folder. */
function withPortableReason(result: Result, id: string): Result {
  const leadingFolders = new RegExp(`(?<=^|[\\s("])/(?:(?! /).)*?/(?=${id}\\b)`, 'g');
  return { ...result, reason: result.reason?.replace(leadingFolders, '') };
}

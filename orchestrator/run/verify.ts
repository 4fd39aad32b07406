import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { claimDirectory, readResult } from '../results/folder.js';
import type { ExactRun, Result } from '../results/result.js';
import { loadScenario } from '../scenario/load.js';
import { Interrupted } from '../testbed/outcomes.js';
import { comparedFiles, type Difference, firstDifference } from './first-difference.js';
import { type RunOptions, runScenario } from './run-scenario.js';

export interface Verification {
  /** `other software` whether or not the runs differ, since nothing is promised then. */
  readonly verdict: 'same' | 'different' | 'other software';
  readonly files: number;
  readonly difference: Difference | null;
  readonly otherSoftware: readonly { name: string; stored: string | null; now: string | null }[];
  /** The commit of ibctl that made the stored run, if that was a checkout. */
  readonly storedRevision: string | null;
  /** The processors, if the two runs had different ones. */
  readonly otherCpu: { stored: string; now: string } | null;
  /** The new run's folder. Unless it was asked for, it is kept only if it differs. */
  readonly directory: string | null;
}

function exactRunOf({ environment, status }: Result, directory: string): ExactRun {
  const file = join(directory, 'result.json');
  if (!environment.exact && environment.backend === 'uml')
    throw new InputError(
      `${file}: this result is of a lab that "lab up" kept up, and cannot be repeated exactly. Name a result of "scenario run".`,
    );
  if (!environment.exact) {
    throw new InputError(
      `${file}: this run was not made on the uml backend, so it cannot be repeated exactly. ` +
        `To make one that can: ibctl scenario run ${file} --backend uml --set slowdown=auto`,
    );
  }
  if (status === 'interrupted')
    throw new InputError(
      `${file}: this run was interrupted, at a moment that cannot be repeated. Name a run that finished.`,
    );
  return environment.exact;
}

export function softwareOf(software?: ExactRun['software'], schemeFile?: { digest: string }): Record<string, string> {
  return { ...software, ...(schemeFile && { scheme: schemeFile.digest.slice(0, 12) }) };
}

/** A stored result, and all that it takes to run it again. Throws if that cannot be done exactly. */
export function storedRun(directory: string) {
  if (existsSync(join(directory, 'sweep.json')))
    throw new InputError(`${directory}: this is the folder of many runs. Name one of the runs in it.`);
  const stored = readResult(directory);
  const { systemCallUs, watchOutside, countAtRest } = exactRunOf(stored, directory);
  const { datapath } = stored.environment;
  const scenario = { ...loadScenario(join(directory, 'result.json')), datapath, systemCallUs };
  return { stored, scenario, options: { pcap: existsSync(join(directory, 'pcap')), watchOutside, countAtRest } };
}

/** Runs a stored result again, and compares the two. */
export async function verify(
  storedDirectory: string,
  { out, ...options }: Pick<RunOptions, 'signal' | 'onProgress'> & { out?: string },
): Promise<Verification> {
  const { stored, scenario, options: asStored } = storedRun(storedDirectory);
  const directory = claimDirectory(out ?? mkdtempSync(join(tmpdir(), 'ibctl-verify-')), scenario.name);
  let isKept = out !== undefined;
  try {
    const again = await runScenario(scenario, { ...options, ...asStored, directory });
    if (again.status === 'interrupted') throw new Interrupted();
    const difference = firstDifference(storedDirectory, directory) ?? null;
    const [before, now] = [
      softwareOf(stored.environment.exact?.software, stored.schemeFile),
      softwareOf(again.environment.exact?.software, again.schemeFile),
    ];
    const otherSoftware = Object.keys({ ...before, ...now })
      .filter((name) => before[name] !== now[name])
      .map((name) => ({ name, stored: before[name] ?? null, now: now[name] ?? null }));
    const cpu = { stored: stored.environment.cpu, now: again.environment.cpu };
    isKept ||= difference !== null;
    return {
      verdict: otherSoftware.length > 0 ? 'other software' : difference ? 'different' : 'same',
      files: comparedFiles(storedDirectory).length,
      difference,
      otherSoftware,
      storedRevision: stored.environment.revision ?? null,
      otherCpu: cpu.stored === cpu.now ? null : cpu,
      directory: isKept ? directory : null,
    };
  } finally {
    if (!isKept) rmSync(directory, { recursive: true, force: true });
  }
}

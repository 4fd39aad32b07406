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
  /** The processors, if the two runs had different ones. */
  readonly otherCpu: { stored: string; now: string } | null;
  /** The new run's folder. Unless it was asked for, it is kept only if it differs. */
  readonly directory: string | null;
}

function exactRunOf({ environment, status }: Result, directory: string): ExactRun {
  const file = join(directory, 'result.json');
  if (!environment.exact) {
    throw new InputError(
      `${file}: this run was not made on the uml backend, so it cannot be repeated exactly. ` +
        `To make one that can: ibctl scenario run ${file} --backend uml --set slowdown=auto`,
    );
  }
  if (status === 'interrupted')
    throw new InputError(`${file}: this run was interrupted, at a moment that cannot be repeated. Name a whole run.`);
  return environment.exact;
}

function softwareOf({ environment, schemeFile }: Result): Record<string, string> {
  return { ...environment.exact?.software, ...(schemeFile && { scheme: schemeFile.digest.slice(0, 12) }) };
}

/** Runs a stored result again, and compares the two. */
export async function verify(
  storedDirectory: string,
  { out, ...options }: Pick<RunOptions, 'signal' | 'onProgress'> & { out?: string },
): Promise<Verification> {
  if (existsSync(join(storedDirectory, 'sweep.json')))
    throw new InputError(`${storedDirectory}: this is the folder of many runs. Name one of the runs in it.`);
  const stored = readResult(storedDirectory);
  const { systemCallUs, watchOutside, countAtRest } = exactRunOf(stored, storedDirectory);
  const { datapath } = stored.environment;
  const scenario = { ...loadScenario(join(storedDirectory, 'result.json')), datapath, systemCallUs };
  const directory = claimDirectory(out ?? mkdtempSync(join(tmpdir(), 'ibctl-verify-')), scenario.name);
  let isKept = out !== undefined;
  try {
    const pcap = existsSync(join(storedDirectory, 'pcap'));
    const again = await runScenario(scenario, { ...options, directory, pcap, watchOutside, countAtRest });
    if (again.status === 'interrupted') throw new Interrupted();
    const difference = firstDifference(storedDirectory, directory) ?? null;
    const [before, now] = [softwareOf(stored), softwareOf(again)];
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
      otherCpu: cpu.stored === cpu.now ? null : cpu,
      directory: isKept ? directory : null,
    };
  } finally {
    if (!isKept) rmSync(directory, { recursive: true, force: true });
  }
}

import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { mean, sum } from 'simple-statistics';
import { MachineError } from '../errors.js';
import type { Result } from '../results/result.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Sweep } from './sweep-file.js';
import { finishedResult } from './sweep-folder.js';
import type { PlannedRun } from './sweep-result.js';

/** One case may be too large for the machine. This many refusals in a row mean that none can run. */
const MAX_REFUSALS_IN_A_ROW = 3;

export interface SweepProgress {
  readonly run: PlannedRun;
  /** Null when the machine refused the run, which is then left for a later command. */
  readonly result: Result | null;
  readonly tookMs: number;
  /** Of the selected runs, those of earlier commands included. */
  readonly done: number;
  readonly leftMs: number;
}

export interface SweepOptions {
  readonly directory: string;
  /** `runScenario`, bound to a backend and to `signal`. */
  readonly runScenario: (scenario: Scenario, directory: string) => Promise<Result>;
  readonly signal?: AbortSignal;
  readonly onResume?: (done: number) => void;
  readonly onRunStart?: (run: PlannedRun) => void;
  readonly onRunEnd?: (progress: SweepProgress) => void;
}

/** Makes those of `runs` that the folder lacks, one at a time, since labs that share cores disturb each other's times. */
export async function runSweep(sweep: Sweep, runs: readonly PlannedRun[], options: SweepOptions): Promise<void> {
  const scenarios = new Map(sweep.cases.map(({ name, scenario }) => [name, scenario]));
  const pending = runs.filter(({ id }) => !finishedResult(join(options.directory, id)));
  let done = runs.length - pending.length;
  if (done > 0) options.onResume?.(done);

  const latestMs = new Map<string, number>();
  let refusal: MachineError | undefined;
  let refusalsInARow = 0;
  for (const [position, run] of pending.entries()) {
    const scenario = scenarios.get(run.case);
    if (!scenario) throw new Error(`${run.id} is no run of ${sweep.file}`);
    if (options.signal?.aborted || refusalsInARow === MAX_REFUSALS_IN_A_ROW) break;
    options.onRunStart?.(run);
    const start = performance.now();
    const outcome = await makeRun({ ...scenario, seed: run.seed }, join(options.directory, run.id), options);
    const tookMs = performance.now() - start;
    if (outcome instanceof MachineError) {
      refusal = outcome;
      refusalsInARow++;
    } else {
      if (outcome.status === 'interrupted') break;
      refusalsInARow = 0;
      done++;
    }
    latestMs.set(run.case, tookMs);
    const typicalMs = mean([...latestMs.values()]);
    const leftMs = sum(pending.slice(position + 1).map((next) => latestMs.get(next.case) ?? typicalMs));
    options.onRunEnd?.({ run, result: outcome instanceof MachineError ? null : outcome, tookMs, done, leftMs });
  }
  if (refusal) throw refusal;
}

async function makeRun(scenario: Scenario, directory: string, options: SweepOptions): Promise<Result | MachineError> {
  // What a killed run left is no result, and would mix with this one's logs.
  rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
  mkdirSync(directory);
  try {
    return await options.runScenario(scenario, directory);
  } catch (error) {
    if (error instanceof MachineError) {
      // This says nothing of the scheme, so it must not stand in the tables as a failure.
      const file = join(directory, 'result.json');
      if (existsSync(file)) renameSync(file, join(directory, 'refused.json'));
      return error;
    }
    const recorded = finishedResult(directory);
    if (recorded) return recorded;
    throw error;
  }
}

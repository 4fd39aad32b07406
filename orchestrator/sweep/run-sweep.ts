import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { MachineError } from '../errors.js';
import { fullDisk } from '../results/full-disk.js';
import type { Result } from '../results/result.js';
import type { Scenario } from '../scenario/scenario.js';
import { Forecast } from './cost.js';
import { sideBySide } from './side-by-side.js';
import type { Sweep } from './sweep-file.js';
import { finishedResult } from './sweep-folder.js';
import type { PlannedRun } from './sweep-result.js';
import { writeFailure } from './whole-files.js';

/** One case may be too large for the machine. This many refusals in a row mean that none can run. */
const MAX_REFUSALS_IN_A_ROW = 3;

export interface SweepProgress {
  readonly run: PlannedRun;
  /** Null when the machine refused the run, which is then left for a later command. */
  readonly result: Result | null;
  /** It was host-bound beside other runs, and will be made again alone. */
  readonly postponed: boolean;
  readonly tookMs: number;
  /** Of the selected runs, those of earlier commands included. */
  readonly done: number;
  readonly leftMs: number;
}

export interface Turn {
  readonly run: PlannedRun;
  /** Other labs may run beside it. If it proves host-bound, it is made again alone. */
  readonly isShared: boolean;
}

export interface SweepOptions {
  readonly directory: string;
  /** `runScenario`, bound to a backend and to `signal`. */
  readonly runScenario: (scenario: Scenario, directory: string, turn: Turn) => Promise<Result>;
  /** The most labs at a time. One by default, since labs that share cores disturb each other's times. */
  readonly jobs?: number;
  /** For labs in real time: whether the host can take a further one now. Without it, all `jobs` start at once. */
  readonly hasRoom?: () => Promise<boolean>;
  /** Counts host-bound runs of earlier commands as still to make. */
  readonly redoHostBound?: boolean;
  readonly signal?: AbortSignal;
  readonly onResume?: (done: number) => void;
  readonly onRunStart?: (run: PlannedRun) => void;
  readonly onRunEnd?: (progress: SweepProgress) => void;
}

/** Makes those of `runs` that the folder lacks. */
export async function runSweep(sweep: Sweep, runs: readonly PlannedRun[], options: SweepOptions): Promise<void> {
  const { jobs = 1 } = options;
  const scenarios = new Map(sweep.cases.map(({ name, scenario }) => [name, scenario]));
  const pending = new Set(runs.filter((run) => isPending(run, options)));
  let done = runs.length - pending.size;
  if (done > 0) options.onResume?.(done);

  const forecast = new Forecast(sweep);
  forecast.learnFrom(options.directory, runs);
  let refusal: MachineError | undefined;
  let refusalsInARow = 0;
  let interrupted = false;
  const isOver = () => interrupted || options.signal?.aborted === true || refusalsInARow >= MAX_REFUSALS_IN_A_ROW;

  const make = async (run: PlannedRun, isShared: boolean) => {
    const scenario = scenarios.get(run.case);
    if (!scenario) throw new Error(`${run.id} is no run of ${sweep.file}`);
    options.onRunStart?.(run);
    const start = performance.now();
    const outcome = await makeRun({ ...scenario, seed: run.seed }, { run, isShared }, options);
    const tookMs = performance.now() - start;
    const result = outcome instanceof MachineError ? null : outcome;
    if (result?.status === 'interrupted') {
      interrupted = true;
      return;
    }
    const postponed = isShared && (!result || result.environment.hostBound === true);
    if (postponed) setAside(join(options.directory, run.id));
    else {
      pending.delete(run);
      if (outcome instanceof MachineError) refusal = outcome;
      else done++;
    }
    refusalsInARow = result ? 0 : refusalsInARow + 1;
    if (result) forecast.learn(run, tookMs);
    options.onRunEnd?.({ run, result, postponed, tookMs, done, leftMs: forecast.wallMs(pending, jobs) });
  };
  if (jobs > 1) await sideBySide([...pending], jobs, (run) => make(run, true), isOver, options.hasRoom);
  refusalsInARow = 0;
  for (const run of [...pending]) if (!isOver()) await make(run, false);
  if (refusal) throw refusal;
}

function isPending({ id }: PlannedRun, { directory, redoHostBound }: SweepOptions): boolean {
  const result = finishedResult(join(directory, id));
  return !result || (redoHostBound === true && result.environment.hostBound === true);
}

async function makeRun(scenario: Scenario, turn: Turn, options: SweepOptions): Promise<Result | MachineError> {
  const directory = join(options.directory, turn.run.id);
  try {
    // What a killed run left is no result, and would mix with this one's logs.
    rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
    mkdirSync(directory);
  } catch (error) {
    throw writeFailure(error, options.directory);
  }
  try {
    return await options.runScenario(scenario, directory, turn);
  } catch (error) {
    const refusal = error instanceof MachineError ? error : fullDisk(error, options.directory);
    if (refusal) {
      // This says nothing of the scheme, so it must not stand in the tables as a failure.
      setAside(directory);
      return refusal;
    }
    const recorded = finishedResult(directory);
    if (recorded) return recorded;
    throw error;
  }
}

/** Leaves the run as one that is still to make. */
function setAside(runDirectory: string): void {
  const file = join(runDirectory, 'result.json');
  if (existsSync(file)) renameSync(file, join(runDirectory, 'refused.json'));
}

import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../topologies/generators.js';
import { InputError } from '../errors.js';
import { readResult } from '../results/folder.js';
import type { Result } from '../results/result.js';
import { loadScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { sideBySide } from '../sweep/side-by-side.js';
import { writeFailure, writeWhole } from '../sweep/whole-files.js';
import { caseScenario, caseText, drawCase, type SoakCase } from './cases.js';
import { promisesOf, type Step } from './promises.js';
import { areAlike, type Failure, failureOf, shrink } from './shrink.js';
import type { SoakFolder, SoakRun } from './soak-folder.js';

export interface SoakOptions {
  readonly runs: number;
  readonly shrinks: boolean;
  readonly jobs: number;
  /** For labs in real time, as in `sideBySide`. */
  readonly hasRoom?: () => Promise<boolean>;
  /** `runScenario`, bound to a backend and to the user's interruption. */
  readonly runScenario: (scenario: Scenario, directory: string) => Promise<Result>;
  /** Asked before each run and each trial. */
  readonly isOver: () => boolean;
  readonly onRun?: (run: SoakRun) => void;
  readonly onTrial?: (run: SoakRun, events: number, failed: boolean) => void;
}

/** Makes the runs that the folder lacks, and shrinks each failure that is not shrunk yet. */
export async function runSoak(folder: SoakFolder, options: SoakOptions): Promise<void> {
  const visit = async (number: number) => {
    const run = folder.find(number) ?? (await makeRun(folder, number, options));
    if (options.shrinks && run?.failure && !run.failure.shrunk) await shrinkFailure(folder, run, options);
  };
  await sideBySide(range(1, options.runs), options.jobs, visit, options.isOver, options.hasRoom);
}

const idOf = (number: number) => String(number).padStart(4, '0');

async function play(folder: SoakFolder, scenario: Scenario, path: string, options: SoakOptions): Promise<Result> {
  const directory = join(folder.directory, path);
  try {
    // What a killed run left is no result, and would mix with this one's logs.
    rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
    mkdirSync(directory, { recursive: true });
  } catch (error) {
    throw writeFailure(error, folder.directory);
  }
  return options.runScenario(scenario, directory);
}

async function makeRun(folder: SoakFolder, number: number, options: SoakOptions): Promise<SoakRun | undefined> {
  const drawn = drawCase(folder.settings, number);
  const scenario = caseScenario(drawn);
  const path = `runs/${idOf(number)}`;
  const result = await play(folder, scenario, path, options);
  if (result.status === 'interrupted') return undefined;

  const failure = failureOf(scenario, result);
  const { mode, k } = scenario.resilience;
  const run: SoakRun = {
    run: number,
    folder: path,
    scheme: scenario.scheme,
    datapath: result.environment.datapath,
    network: scenario.topology.name,
    replicas: scenario.controllers.length,
    resilience: mode === 'replication' ? `${mode} k=${k}` : mode,
    events: drawn.steps.length,
    promised: Object.keys(promisesOf(drawn.setUp, drawn.steps)).length / 2,
    hostBound: result.environment.hostBound ?? null,
    revision: result.environment.revision ?? null,
    failure: failure ? keepFailure(folder, number, drawn, failure, result, path) : null,
  };
  folder.save(run);
  options.onRun?.(run);
  return run;
}

/** Writes the scenario file. It only ever holds a case that has been seen to fail. */
function keepFailure(
  folder: SoakFolder,
  number: number,
  failed: SoakCase,
  { kind }: Failure,
  result: Result,
  path: string,
) {
  const scenario = `failures/${idOf(number)}.yaml`;
  writeWhole(join(folder.directory, scenario), caseText(failed));
  return { kind, scenario, folder: path, events: failed.steps.length, reason: result.reason ?? '', shrunk: false };
}

/** Goes on from the shortest failing run so far, as its own result describes it. */
async function shrinkFailure(folder: SoakFolder, start: SoakRun, options: SoakOptions): Promise<void> {
  let run = start;
  const directory = join(folder.directory, start.failure?.folder ?? start.folder);
  const scenario = loadScenario(join(directory, 'result.json'));
  const original = failureOf(scenario, readResult(directory));
  if (!original) return;
  const { expect } = drawCase(folder.settings, run.run).setUp;
  const setUp = { ...scenario, events: [], expect };

  let trials = 0;
  const isDone = await shrink(scenario.events as Step[], original.steps, async (steps) => {
    if (options.isOver()) return 'stop';
    const shorter = sensibleScenario({ setUp, steps });
    if (!shorter) return false;
    // Named by its length too, so that a resumed search never overwrites the run that the record points to.
    const path = `failures/${idOf(run.run)}/${steps.length}-events-trial-${++trials}`;
    const result = await play(folder, shorter, path, options);
    if (result.status === 'interrupted') return 'stop';
    const failure = failureOf(shorter, result);
    const failsAlike = failure !== undefined && areAlike(failure, original);
    if (failsAlike) {
      run = { ...run, failure: keepFailure(folder, run.run, { setUp, steps }, failure, result, path) };
      folder.save(run);
    }
    options.onTrial?.(run, steps.length, failsAlike);
    return failsAlike;
  });
  if (isDone && run.failure) folder.save({ ...run, failure: { ...run.failure, shrunk: true } });
}

/** Undefined if, say, a repair has lost its fault. */
function sensibleScenario(shorter: SoakCase): Scenario | undefined {
  try {
    return caseScenario(shorter);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

import { claimDirectory } from './orchestrator/results/folder.js';
import type { Result } from './orchestrator/results/result.js';
import { type RunOptions, runScenario as runInto } from './orchestrator/run/run-scenario.js';
import type { Scenario } from './orchestrator/scenario/scenario.js';

export { InputError, MachineError } from './orchestrator/errors.js';
export type { BackendName } from './orchestrator/lab/lab.js';
export { readResult } from './orchestrator/results/folder.js';
export type { EventResult, Metrics, Result, Status, SwitchResult } from './orchestrator/results/result.js';
export type { Progress, RunOptions } from './orchestrator/run/run-scenario.js';
export { loadScenario } from './orchestrator/scenario/load.js';
export type { Scenario, ScenarioEvent } from './orchestrator/scenario/scenario.js';

/** Runs a scenario into a new or empty folder. A run that fails resolves too, with its `status` and `reason`. */
export async function runScenario(scenario: Scenario, options: RunOptions): Promise<Result> {
  return runInto(scenario, { ...options, directory: claimDirectory(options.directory, scenario.name) });
}

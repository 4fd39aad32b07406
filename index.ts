export { InputError, MachineError } from './orchestrator/errors.js';
export type { BackendName } from './orchestrator/lab/lab.js';
export { readResult } from './orchestrator/results/folder.js';
export type { EventResult, Metrics, Result, Status, SwitchResult } from './orchestrator/results/result.js';
export { type Progress, type RunOptions, runScenario } from './orchestrator/run/run-scenario.js';
export { loadScenario } from './orchestrator/scenario/load.js';
export type { Scenario, ScenarioEvent } from './orchestrator/scenario/scenario.js';

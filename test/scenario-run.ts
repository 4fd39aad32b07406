import { runScenario } from '../orchestrator/run/run-scenario.js';
import { scenarioFolder } from './scenario-folder.js';

export async function run(nameOrKeys, { slowdown, ...options } = {}) {
  const { scenario, directory, read, records } = scenarioFolder(nameOrKeys, slowdown);
  const result = await runScenario(scenario, { directory, ...options });
  return { result, read, records: records() };
}

/** As `toMatchObject` wants it, so that a failure shows the reason. */
export const PASSED = { status: 'passed', reason: undefined };
export const UNHARMED = { outageMs: 0, lostProbes: 0, sessionsDropped: 0 };

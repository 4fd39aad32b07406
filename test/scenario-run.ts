import { runScenario } from '../orchestrator/run/run-scenario.js';
import { scenarioFolder } from './scenario-folder.js';

/** Runs on uml, with seed 1 unless another is named. With a `slowdown` it runs under netns. */
export async function run(
  nameOrKeys,
  { slowdown = nameOrKeys.slowdown, seed = nameOrKeys.seed ?? 1, ...options } = {},
) {
  const settings = [`seed=${seed}`, `slowdown=${slowdown ?? 'auto'}`];
  const { scenario, directory, read, records } = scenarioFolder(nameOrKeys, settings);
  const backend = slowdown ? 'netns' : 'uml';
  const result = await runScenario(scenario, { directory, backend, countAtRest: false, ...options });
  return { result, read, records: records(), directory };
}

/** As `toMatchObject` wants it, so that a failure shows the reason. */
export const PASSED = { status: 'passed', reason: undefined };
export const UNHARMED = { outageMs: 0, lostProbes: 0, sessionsDropped: 0 };

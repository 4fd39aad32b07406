import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { loadScenario } from '../orchestrator/scenario/load.js';

/** Runs a bundled scenario by name, or one given as an object, in a folder that lasts as long as the test. */
export async function run(scenario, options = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'ibctl-test-'));
  onTestFinished(({ task }) => {
    if (task.result?.state === 'fail') console.error(`The run's folder is kept: ${directory}`);
    else rmSync(directory, { recursive: true });
  });
  const file = typeof scenario === 'string' ? scenario : join(directory, 'scenario.yaml');
  if (file !== scenario) writeFileSync(file, JSON.stringify(scenario));
  const result = await runScenario(loadScenario(file), { directory, ...options });
  const read = (path) => readFileSync(join(directory, path), 'utf8');
  const records = read('events.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return { result, read, records };
}

/** As `toMatchObject` wants it, so that a failure shows the reason. */
export const PASSED = { status: 'passed', reason: undefined };
export const UNHARMED = { outageMs: 0, lostProbes: 0, sessionsDropped: 0 };

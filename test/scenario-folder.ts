import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadScenario } from '../orchestrator/scenario/load.js';

/**
 * Loads a bundled scenario by name, or one given as an object, with a folder that stays only if the test fails. It runs
 * in real time unless `settings` are given.
 */
export function scenarioFolder(nameOrKeys, settings = [`slowdown=${nameOrKeys.slowdown ?? 1}`]) {
  const directory = mkdtempSync(join(tmpdir(), 'ibctl-test-'));
  onTestFinished(({ task }) => {
    if (task.result?.state === 'fail') console.error(`The run's folder is kept: ${directory}`);
    else rmSync(directory, { recursive: true });
  });
  const file = typeof nameOrKeys === 'string' ? nameOrKeys : join(directory, 'scenario.yaml');
  if (file !== nameOrKeys) writeFileSync(file, JSON.stringify(nameOrKeys));
  const read = (path) => readFileSync(join(directory, path), 'utf8');
  const records = () =>
    read('events.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const scenario = loadScenario(file, settings);
  return { scenario, directory, read, records };
}

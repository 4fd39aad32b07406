import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { writeResult } from '../orchestrator/results/folder.js';
import { unmeasured } from '../orchestrator/results/metric-paths.js';
import { SourceDocument } from '../orchestrator/scenario/load.js';
import { openFolder } from '../orchestrator/sweep/open-folder.js';
import { selectRuns } from '../orchestrator/sweep/plan.js';
import { runSweep } from '../orchestrator/sweep/run-sweep.js';
import { resolveSweep } from '../orchestrator/sweep/sweep-file.js';

export function scratchFolder() {
  const directory = mkdtempSync(join(tmpdir(), 'ibctl-sweep-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export const sweepOf = (text, overrides = {}) => resolveSweep(new SourceDocument('sweep.yaml', text), overrides);

let made = 0;

/** Invented figures, for the tests of what is done with results. */
export function madeUpResult({ metrics = {}, ...rest } = {}) {
  return {
    format: 1,
    status: 'passed',
    name: 'made-up',
    startedAt: new Date(made++).toISOString(),
    scenario: {},
    environment: { cpu: 'none', cores: 1, memoryGiB: 1, backend: 'netns', versions: {} },
    metrics: { ...unmeasured(), ...metrics },
    switches: [],
    events: [],
    network: { switches: [], links: [], controllers: [], bootstrapped: null, routes: [] },
    notes: [],
    ...rest,
  };
}

/** Runs a sweep with `invent(scenario, directory)` in place of a lab. Returns the folders of the runs it made. */
export async function fillFolder(sweep, out, invent = () => ({}), { selection = {}, ...options } = {}) {
  const folder = openFolder(sweep, { out, command: 'ibctl', selection });
  const directories = [];
  const runScenario = async (scenario, directory) => {
    directories.push(directory);
    const result = madeUpResult(await invent(scenario, directory));
    writeResult(directory, result);
    return result;
  };
  await runSweep(sweep, selectRuns(sweep, selection), { directory: out, runScenario, ...options }).finally(
    folder.close,
  );
  return directories;
}

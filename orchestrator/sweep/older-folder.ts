import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { loadScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { settingsOf } from './fingerprint.js';
import type { Manifest } from './manifest.js';
import { planRuns } from './plan.js';
import type { Case, Sweep } from './sweep-file.js';
import { finishedResult } from './sweep-folder.js';

/** A result spells out the defaults of its day. These have changed since, which is no change of the sweep. */
const CHANGED_DEFAULTS = ['electionTimeout', 'hosts'];

/**
 * Whether an older ibctl, whose fingerprints cannot be computed again, began this folder for the same sweep: it planned
 * the same runs, and each finished one would be replayed with the settings that its case has now.
 */
export function wasBegunFor(sweep: Sweep, earlier: Manifest, directory: string): boolean {
  const planned = new Map(earlier.runs.map((run) => [run.id, run]));
  return (
    planRuns(sweep).every((run) => planned.get(run.id)?.seed === run.seed) &&
    earlier.runs.every((run) => {
      const sweepCase = sweep.cases[Number.parseInt(run.id, 10) - 1];
      // It may have named a case 0.5 that is typed 0.50.
      if (!sweepCase || ![sweepCase.name, sweepCase.seedName].includes(run.case)) return false;
      const folder = join(directory, run.id);
      const result = finishedResult(folder);
      return (
        !result || (result.schemeFile?.digest === sweepCase.scenario.schemeFile?.digest && ranAs(sweepCase, folder))
      );
    })
  );
}

/** Whether the finished run in this folder would be replayed with the settings that the case has now. */
export function ranAs({ scenario, writtenKeys }: Case, runDirectory: string): boolean {
  const ignored = CHANGED_DEFAULTS.filter((key) => !writtenKeys.includes(key.toLowerCase()));
  const comparable = (one: Scenario) => ({
    ...settingsOf(one),
    ...Object.fromEntries(ignored.map((key) => [key, null])),
    // More is read from a topology's file now than was recorded then.
    topology: [one.topology.switches, one.topology.links],
    seed: null,
  });
  try {
    return isDeepStrictEqual(comparable(loadScenario(join(runDirectory, 'result.json'))), comparable(scenario));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

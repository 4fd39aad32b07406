import { type BackendWish, choosesUml } from '../lab/backends/choose-backend.js';
import { type Attempt, repeatWhileHostBound } from '../lab/slowed-clock/repeats.js';
import { releaseDirectory } from '../results/folder.js';
import type { Result } from '../results/result.js';
import type { Scenario } from '../scenario/scenario.js';
import { saveEnding } from './ending.js';
import type { RunOptions as ExperimentOptions } from './experiment.js';
import { runInGuest } from './guest/run-in-guest.js';
import { realTimeExperiment } from './real-time.js';

export type { Progress } from './experiment.js';

export interface RunOptions extends Omit<ExperimentOptions, keyof Attempt>, BackendWish {
  /** How often `slowdown: auto` may try in all, while the run proves host-bound. */
  readonly attempts?: number;
}

async function runOnce(scenario: Scenario, options: ExperimentOptions): Promise<Result> {
  const experiment = realTimeExperiment(scenario, options);
  const error: unknown = await experiment.play().catch((thrown) => thrown);
  return saveEnding(options.directory, await experiment.finish(error, { untouched: error === undefined }));
}

/**
 * Builds the lab, bootstraps it, plays the events and takes it down. The result folder is written however the run
 * ends; only a machine that cannot run it throws, with a `MachineError`.
 */
export async function runScenario(scenario: Scenario, options: RunOptions): Promise<Result> {
  const isExact = await choosesUml(scenario, options).catch((error) => {
    releaseDirectory(options.directory);
    throw error;
  });
  if (isExact) return saveEnding(options.directory, await runInGuest(scenario, options));
  let { startedAt } = options;
  const onRepeat = (step: string) => {
    startedAt = undefined;
    options.onProgress?.({ step });
  };
  return repeatWhileHostBound(scenario, { ...options, onRepeat }, (attempt) =>
    runOnce(scenario, { ...options, ...attempt, startedAt }),
  );
}

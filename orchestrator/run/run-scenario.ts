import { MachineError } from '../errors.js';
import { type Attempt, repeatWhileHostBound } from '../lab/slowed-clock/repeats.js';
import type { Result } from '../results/result.js';
import type { Scenario } from '../scenario/scenario.js';
import { Experiment, type RunOptions as ExperimentOptions } from './experiment.js';

export type { Progress } from './experiment.js';

export interface RunOptions extends Omit<ExperimentOptions, keyof Attempt> {
  /** How often `slowdown: auto` may try in all, while the run proves host-bound. */
  readonly attempts?: number;
}

async function runOnce(scenario: Scenario, options: ExperimentOptions): Promise<Result> {
  const experiment = new Experiment(scenario, options);
  const error: unknown = await experiment.play().catch((thrown) => thrown);
  const result = await experiment.finish(error, { untouched: error === undefined });
  if (error instanceof MachineError) throw error;
  return result;
}

/**
 * Builds the lab, bootstraps it, plays the events and takes it down. The result folder is written however the run
 * ends; only a machine that cannot run it throws, with a `MachineError`.
 */
export function runScenario(scenario: Scenario, options: RunOptions): Promise<Result> {
  let { startedAt } = options;
  const onRepeat = (step: string) => {
    startedAt = undefined;
    options.onProgress?.({ step });
  };
  return repeatWhileHostBound(scenario, { ...options, onRepeat }, (attempt) =>
    runOnce(scenario, { ...options, ...attempt, startedAt }),
  );
}

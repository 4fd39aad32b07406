import { createLab } from '../lab/create-lab.js';
import { clockOptionsFor } from '../lab/slowed-clock/auto.js';
import type { Scenario } from '../scenario/scenario.js';
import { watchHost } from './environment.js';
import { Experiment, type RunOptions } from './experiment.js';

/** An experiment that this process conducts itself, on the netns or the docker backend. */
export function realTimeExperiment(scenario: Scenario, options: RunOptions): Experiment {
  return new Experiment(scenario, options, {
    host: watchHost(),
    createLab: (labOptions) => createLab({ ...labOptions, ...clockOptionsFor(scenario, options) }),
  });
}

import { existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../assemble.js';
import { MachineError } from '../errors.js';
import { LARGEST_SLOWDOWN, slowerThan } from '../host/auto.js';
import type { HostReport } from '../host/host-report.js';
import { strainIn } from '../host/verdict.js';
import { writeResult } from '../results/folder.js';
import type { Result } from '../results/result.js';
import type { Scenario } from '../scenario/scenario.js';
import { Experiment, type RunOptions as ExperimentOptions } from './experiment.js';

export type { Progress } from './experiment.js';

export interface RunOptions extends Omit<ExperimentOptions, 'slowdown' | 'beforeGoingOn'> {
  /** How often `slowdown: auto` may try in all, while the run proves host-bound. */
  readonly attempts?: number;
}

const ATTEMPTS = 3;
const EARLIER_FOLDER = 'host-bound';

async function runOnce(scenario: Scenario, options: ExperimentOptions): Promise<Result> {
  const experiment = new Experiment(scenario, options, assemble);
  const error: unknown = await experiment.play().catch((thrown) => thrown);
  const result = await experiment.finish(error, { untouched: error === undefined });
  if (error instanceof MachineError) throw error;
  return result;
}

function earlierNote(earlier: NonNullable<HostReport['earlier']>, slowdown: number | undefined): string {
  const tries = earlier.map((each) => `at slowdown ${each.slowdown} (${each.status}; see ${each.folder})`);
  return `The run proved host-bound ${tries.join(' and ')}, so it was made again at slowdown ${slowdown}.`;
}

/**
 * Builds the lab, bootstraps it, plays the events and takes it down, and under `slowdown: auto` does so again more
 * slowly if the host has shaped the result. The result folder is written however the run ends; only a machine that
 * cannot run it throws, with a `MachineError`.
 */
export async function runScenario(
  scenario: Scenario,
  { attempts = ATTEMPTS, ...options }: RunOptions,
): Promise<Result> {
  const { directory, signal } = options;
  const notOurs = new Set([EARLIER_FOLDER, ...(existsSync(directory) ? readdirSync(directory) : [])]);
  const earlier: NonNullable<HostReport['earlier']> = [];
  let next: Partial<ExperimentOptions> = {};
  for (;;) {
    let mayRepeat = scenario.slowdown === 'auto' && earlier.length + 1 < attempts;
    let cutShortAt: number | undefined;
    const result = await runOnce(scenario, {
      ...options,
      ...next,
      // A long campaign is not played on a lab that is known to be too fast.
      async beforeGoingOn(lab, measured) {
        mayRepeat &&= lab.clockObstacle === undefined;
        if (!mayRepeat || lab.slowdown >= LARGEST_SLOWDOWN) return;
        const { strain } = strainIn(scenario, await lab.hostSamples(), measured);
        if (strain <= 1) return;
        cutShortAt = strain;
        throw new Error(`The ${measured.name} was host-bound, so the rest was left to a slower run.`);
      },
    });
    const { host, hostBound, slowdown = 1 } = result.environment;
    const canHelp = host?.canSlow && slowdown < LARGEST_SLOWDOWN && !(host.allCpu && host.worst === 'bootstrap');
    const repeats = cutShortAt !== undefined || (mayRepeat && hostBound && canHelp);
    if (!repeats || signal?.aborted) {
      if (earlier.length === 0) return result;
      if (host) host.earlier = earlier;
      result.notes.push(earlierNote(earlier, slowdown));
      writeResult(directory, result);
      return result;
    }

    const folder = `${EARLIER_FOLDER}/slowdown-${slowdown}`;
    mkdirSync(join(directory, folder), { recursive: true });
    // result.json goes first, so that a sweep which is killed meanwhile does not take this run for finished.
    const ours = readdirSync(directory).filter((name) => !notOurs.has(name));
    for (const name of new Set(['result.json', ...ours]))
      renameSync(join(directory, name), join(directory, folder, name));
    earlier.push({ slowdown, status: cutShortAt === undefined ? result.status : 'cut short', folder });
    next = { slowdown: slowerThan(slowdown, Math.max(cutShortAt ?? 0, host?.strain ?? 0)), startedAt: undefined };
    options.onProgress?.({ step: `Host-bound at slowdown ${slowdown}: running again at ${next.slowdown}` });
  }
}

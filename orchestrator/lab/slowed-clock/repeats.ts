import { existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { writeResult } from '../../results/folder.js';
import type { HostReport } from '../../results/host-report.js';
import type { EventResult, Result } from '../../results/result.js';
import { MAX_SLOWDOWN } from '../../scenario/limits.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { LabClock } from '../clock.js';
import { slowerThan } from './auto.js';
import { SlowedClock } from './slowed-clock.js';
import type { Span } from './strain.js';
import { eventSpans, strainIn } from './verdict.js';

/** How one try of a run differs from the scenario. */
export interface Attempt {
  /** The factor of the lab's clock, in place of the scenario's. */
  readonly slowdown?: number;
  /** Awaited after the bootstrap if events follow, and between the steps of a campaign. What it throws ends the run. */
  readonly beforeGoingOn?: (clock: LabClock, measured: Span | { event: EventResult; origin: number }) => Promise<void>;
}

interface RepeatOptions {
  readonly directory: string;
  readonly signal?: AbortSignal;
  readonly attempts?: number;
  onRepeat(message: string): void;
}

const ATTEMPTS = 3;
const EARLIER_FOLDER = 'host-bound';

function earlierNote(earlier: NonNullable<HostReport['earlier']>, slowdown: number | undefined): string {
  const tries = earlier.map((each) => `at slowdown ${each.slowdown} (${each.status}; see ${each.folder})`);
  return `Nothing need be done about the earlier tries. The run proved host-bound ${tries.join(' and ')}, so it was made again at slowdown ${slowdown}.`;
}

/** Under `slowdown: auto`, makes a run again more slowly if the host has shaped its result. */
export async function repeatWhileHostBound(
  scenario: Scenario,
  { directory, signal, attempts = ATTEMPTS, onRepeat }: RepeatOptions,
  runOnce: (attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  const notOurs = new Set([EARLIER_FOLDER, ...(existsSync(directory) ? readdirSync(directory) : [])]);
  const earlier: NonNullable<HostReport['earlier']> = [];
  let next: Attempt = {};
  for (;;) {
    let mayRepeat = scenario.slowdown === 'auto' && earlier.length + 1 < attempts;
    let cutShortAt: number | undefined;
    const result = await runOnce({
      ...next,
      // A long campaign is not played on a lab that is known to be too fast.
      async beforeGoingOn(clock, measured) {
        if (!(clock instanceof SlowedClock)) return;
        mayRepeat &&= clock.clockObstacle === undefined;
        if (!mayRepeat || clock.slowdown >= MAX_SLOWDOWN) return;
        for (const span of 'event' in measured ? eventSpans(measured.event, measured.origin, clock) : [measured]) {
          const { strain } = strainIn(scenario, await clock.hostSamples(), span);
          if (strain <= 1) continue;
          cutShortAt = strain;
          throw new Error(
            `The ${span.name} was host-bound, so this try was stopped, to be made again at a larger slowdown.`,
          );
        }
      },
    });
    const { host, hostBound, slowdown = 1 } = result.environment;
    const canHelp = host?.canSlow && slowdown < MAX_SLOWDOWN && !(host.allCpu && host.worst === 'bootstrap');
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
    next = { slowdown: slowerThan(slowdown, Math.max(cutShortAt ?? 0, host?.strain ?? 0)) };
    onRepeat(`Host-bound at slowdown ${slowdown}: running again at ${next.slowdown}`);
  }
}

import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';
import { DEFAULT_ELECTION_TIMEOUT_MS, timersSchema } from '../../../protocols/timers.js';
import { placeControllers } from '../../../topologies/catalogue.js';
import type { Topology } from '../../../topologies/graph.js';
import { KeyError, pickName } from '../document/key-error.js';
import type { Scenario } from '../scenario.js';
import { pickSwitch, switchName } from '../switch-names.js';
import { MOST_EXTERNAL_CONTROLLERS } from './external-options.js';

const REPLICA_COUNTS = [1, 3, 5];

export const controllerKeys = z.object({
  controllers: z
    .union([z.int(), z.array(switchName), z.string()], {
      error: 'a count, or a list of switches such as [S1, S6, S11]',
    })
    .default(1)
    .describe(
      `The switches that C1, C2 and so on attach to, or how many to place: 1, 3 or 5, or up to ${MOST_EXTERNAL_CONTROLLERS} external ones.`,
    ),
  leader: z
    .string({ error: "a controller's name, such as C1" })
    .nullish()
    .describe('The controller that is to win the first election.'),
  // etcd refuses an election timeout above 50 s.
  electionTimeout: duration(100, 50_000)
    .optional()
    .describe(`Raft's election timeout. Default: ${formatDuration(DEFAULT_ELECTION_TIMEOUT_MS)}.`),
  timers: timersSchema.prefault({}).describe("The controller's timers."),
});

export function controllerNames(controllers: readonly string[]): string[] {
  return controllers.map((_, index) => `C${index + 1}`);
}

export function readControllers(
  written: z.output<typeof controllerKeys>,
  topology: Topology,
  ofDomains: readonly string[] | undefined,
  areExternal: boolean,
): Pick<Scenario, 'controllers' | 'leader' | 'electionTimeoutMs' | 'timers'> {
  const controllers = ofDomains ?? attachments(written.controllers, topology, areExternal);
  return {
    controllers,
    leader:
      written.leader == null ? null : pickName(written.leader, controllerNames(controllers), 'controller', ['leader']),
    electionTimeoutMs: written.electionTimeout ?? DEFAULT_ELECTION_TIMEOUT_MS,
    timers: written.timers,
  };
}

function attachments(written: number | string | string[], topology: Topology, areExternal: boolean): readonly string[] {
  if (typeof written === 'string') {
    return attachments(/^\s*\d+\s*$/.test(written) ? Number(written) : written.split(','), topology, areExternal);
  }
  const count = typeof written === 'number' ? written : written.length;
  if (areExternal && (count < 1 || count > MOST_EXTERNAL_CONTROLLERS)) {
    throw new KeyError(
      ['controllers'],
      `there must be 1 to ${MOST_EXTERNAL_CONTROLLERS} external controllers, not ${count}.`,
    );
  }
  if (!areExternal && !REPLICA_COUNTS.includes(count)) {
    throw new KeyError(
      ['controllers'],
      `there must be 1, 3 or 5 controllers, so that a majority is clear, not ${count}.`,
    );
  }
  if (typeof written !== 'number') {
    return written.map((text, index) => pickSwitch(topology, text.trim(), ['controllers', index]));
  }
  if (count > topology.switches.length) {
    throw new KeyError(
      ['controllers'],
      `${count} controllers cannot each have one of ${topology.switches.length} switches. List where they attach; a switch may be named twice.`,
    );
  }
  return placeControllers(topology, count);
}

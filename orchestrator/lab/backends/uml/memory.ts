import { readFileSync } from 'node:fs';
import { freemem } from 'node:os';
import { schemeOf } from '../../../../schemes/registry.js';
import { MachineError } from '../../../errors.js';
import { hostsOf } from '../../../scenario/hosts.js';
import { EXTERNAL, externalOptions } from '../../../scenario/keys/external-options.js';
import type { Scenario, ScenarioEvent } from '../../../scenario/scenario.js';

/** What a lab takes, in MiB. An agent and a host are Node.js processes, and a user's command may be a Java one. */
const COST = { base: 200, switch: 10, userspaceDatapath: 8, agent: 20, host: 25, controller: 150, usersCommand: 400 };
/** Rules and routes grow with the square of the network. */
const MIB_PER_PAIR_OF_SWITCHES = 0.004;
/** The host gives a guest only the pages that it touches, so the margin costs nothing until it is needed. */
const MARGIN = { factor: 2, mebibytes: 1024 };

/** About as much as the lab of this scenario will take from the host. */
export function neededMiB(scenario: Scenario): number {
  const { topology, controllers, events } = scenario;
  const changes = events.flatMap((event): readonly ScenarioEvent[] =>
    event.kind === 'together' ? event.changes : [event],
  );
  const added = changes.flatMap((change) => (change.kind === 'add-switch' ? change.switches : []));
  const switches = topology.switches.length + added.length;
  const external = scenario.scheme === EXTERNAL ? externalOptions.parse(scenario.options) : undefined;
  const hasAgent = external ? external.switch.agent : schemeOf(scenario).agent;
  const perSwitch =
    COST.switch + (scenario.datapath === 'userspace' ? COST.userspaceDatapath : 0) + (hasAgent ? COST.agent : 0);
  return Math.ceil(
    COST.base +
      switches * (perSwitch + switches * MIB_PER_PAIR_OF_SWITCHES) +
      controllers.length * (external ? COST.usersCommand : COST.controller) +
      hostsOf(scenario).length * COST.host +
      events.filter((event) => event.kind === 'run' && event.background).length * COST.host,
  );
}

/** It depends on the scenario alone, since programs size their heaps and buffers by it. */
export const guestMiB = (scenario: Scenario): number => MARGIN.factor * neededMiB(scenario) + MARGIN.mebibytes;

/** What the host has free, within the limit of a container or of a batch job. */
function availableMiB(): number {
  const available = /^MemAvailable:\s*(\d+)/m.exec(readFileSync('/proc/meminfo', 'utf8'))?.[1];
  const bytes = Math.min(available ? 1024 * Number(available) : freemem(), process.constrainedMemory() || Infinity);
  return Math.floor(bytes / 2 ** 20);
}

/** Labs that have just started have yet to take theirs, so all count against what there was before the first. */
const promised = { mebibytes: 0, of: 0 };

/** Refuses a lab that will not fit. Returns what gives its share back. */
export function reserveMemory(mebibytes: number, available = availableMiB()): () => void {
  if (promised.mebibytes === 0) promised.of = available;
  const room = Math.min(available, promised.of - promised.mebibytes);
  if (mebibytes > room) {
    const mend = promised.mebibytes > 0 ? 'use fewer --jobs' : 'free some, or run a smaller network';
    throw new MachineError(
      `This lab needs about ${mebibytes} MiB of memory, and the host has room for ${room}. Mend: ${mend}`,
    );
  }
  promised.mebibytes += mebibytes;
  return () => {
    promised.mebibytes -= mebibytes;
  };
}

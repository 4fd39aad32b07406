import { setTimeout as sleep } from 'node:timers/promises';
import { CONTROLLERS_COOKIE_BITS, Cookie } from '../schemes/plan.js';
import type { EventLog } from './event-log.js';
import type { Session } from './openflow/session.js';
import { HeldTables } from './tables/held-tables.js';

const READS_AT_ONCE = 2;
/** A switch that has died must not hold up the others. */
const TURN_MS = 500;

/** The term is the generation id, so from here on the switch refuses every earlier leader. */
export async function becomeMaster(session: Session, term: number): Promise<void> {
  await Promise.all([
    session.ask({ type: 'role-request', role: 'master', generation: term }, 'role-reply'),
    session.askAll({ type: 'ports-request' }, 'ports-reply'),
  ]);
}

/** `conflicts` is for a switch with an agent, and is told when the plan replaces an entry of the agent's. */
export async function readTables(session: Session, conflicts?: EventLog): Promise<HeldTables> {
  const [agentsRules, rules, groups, meters] = await Promise.all([
    conflicts ? session.askAll({ type: 'flows-request', cookieBits: Cookie.agent }, 'flows-reply') : [],
    session.askAll({ type: 'flows-request', cookieBits: CONTROLLERS_COOKIE_BITS }, 'flows-reply'),
    session.askAll({ type: 'groups-request' }, 'groups-reply'),
    session.askAll({ type: 'meters-request' }, 'meters-reply'),
  ]);
  const found = {
    rules: [...agentsRules, ...rules].flatMap(({ items }) => items),
    groups: groups.flatMap(({ items }) => items),
    meters: meters.flatMap(({ items }) => items),
  };
  const warn = (entry: string) => {
    const message = `its agent and the plan both write ${entry}. Give one of them another id, priority or match`;
    conflicts?.({ event: 'warning', switch: session.id, message, ofScheme: true });
  };
  return new HeldTables(found, conflicts && warn);
}

/** Reads full tables a few at a time. All at once, they would overflow the buffers of the leader's own switch. */
export class TableQueue {
  private readonly lanes: Promise<unknown>[] = Array.from({ length: READS_AT_ONCE }, () => Promise.resolve());

  read(session: Session, conflicts?: EventLog): Promise<HeldTables> {
    const lane = this.lanes.shift() ?? Promise.resolve();
    const tables = lane.then(() => readTables(session, conflicts));
    this.lanes.push(lane.then(() => Promise.race([tables.catch(() => {}), sleep(TURN_MS)])));
    return tables;
  }
}

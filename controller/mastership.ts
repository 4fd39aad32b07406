import type { Session } from './openflow/session.js';
import { HeldTables } from './tables/held-tables.js';

/**
 * Becomes a switch's master, and reads its ports and tables in the same round trip. The term is the generation id, so
 * from here on the switch refuses every earlier leader.
 */
export async function takeOver(session: Session, term: number): Promise<HeldTables> {
  const [, , rules, groups, meters] = await Promise.all([
    session.ask({ type: 'role-request', role: 'master', generation: term }, 'role-reply'),
    session.askAll({ type: 'ports-request' }, 'ports-reply'),
    session.askAll({ type: 'flows-request' }, 'flows-reply'),
    session.askAll({ type: 'groups-request' }, 'groups-reply'),
    session.askAll({ type: 'meters-request' }, 'meters-reply'),
  ]);
  return new HeldTables({
    rules: rules.flatMap(({ items }) => items),
    groups: groups.flatMap(({ items }) => items),
    meters: meters.flatMap(({ items }) => items),
  });
}

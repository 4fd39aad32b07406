import { Cookie, type NetworkView, type Plan, Priority } from '../index.js';
import { arpRelays } from './boot-rules.js';

/** Above the virtual tree, and below the paths. */
const PRIORITY = Priority.tree + 1;

/**
 * The virtual tree keeps ARP inside the managed region, so a replica beyond it could not resolve one within after either
 * has restarted. Until the region has reached such a replica, its ARP with the others is forwarded as in Phase 0.
 */
export function addReplicaArp(plan: Plan, { controllers, switches }: NetworkView): void {
  const pairs = controllers.flatMap((from) =>
    controllers.flatMap((to) => (from !== to && !(from.mac && to.mac) ? [{ arpSpa: from.ip, arpTpa: to.ip }] : [])),
  );
  const rules = pairs.flatMap((pair) =>
    arpRelays.map((relay) => ({
      ...relay,
      priority: PRIORITY,
      cookie: Cookie.spare,
      match: { ...relay.match, ...pair },
    })),
  );
  for (const { id } of switches) plan.add(id, ...rules);
}

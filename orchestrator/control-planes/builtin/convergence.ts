import { linkKey } from '../../../protocols/control-plane.js';
import type { Settled } from '../../../protocols/controller-log.js';
import type { Island, Wiring } from '../../run/wiring.js';
import { listOf } from '../../run/wording.js';
import type { ControlPlaneState } from './control-plane-state.js';
import { wiredLinkKey } from './routes.js';

/**
 * The first thing that keeps the network from being converged, or undefined when it is: one leader has settled on
 * exactly the wired topology, and each replica has heard from each switch since `since`.
 */
export function obstacle(wiring: Wiring, state: ControlPlaneState, since: number): string | undefined {
  const islands = wiring.majorities();
  if (islands.length === 0) return 'most replicas are down or cut off from each other';
  for (const island of islands) {
    const found = obstacleIn(island, wiring, state, since);
    if (found) return found;
  }
  return undefined;
}

function obstacleIn(island: Island, wiring: Wiring, state: ControlPlaneState, since: number): string | undefined {
  const names = island.controllers.map(({ name }) => name);
  const leader = state.leader(names);
  if (leader === null) return `there is no leader among ${names.join(', ')} (phase 0)`;
  const { settled } = state.replica(leader);
  if (!settled) return `the leader ${leader} is still at work`;
  const apart = names.filter((name) => state.replica(name).leader !== leader);
  return (
    topologyMismatch(wiring, island, settled) ??
    (apart.length > 0 ? `${apart.join(', ')} do not follow the leader ${leader}` : undefined) ??
    missingSessions(wiring, island, state, since)
  );
}

function topologyMismatch(wiring: Wiring, island: Island, settled: Settled): string | undefined {
  const known = new Set(settled.switches.map((id) => wiring.nameOf(id) ?? id));
  const unknown = island.switches.filter((name) => !known.delete(name));
  if (unknown.length > 0) return `the leader does not manage ${listOf(unknown)}`;
  if (known.size > 0) return `the leader still counts on ${listOf([...known])}`;

  const found = new Map(settled.links.map((link) => [linkKey(link), link]));
  const undiscovered = wiring
    .workingLinks()
    .filter(
      (link) => link.ends.every((end) => island.switches.includes(end)) && !found.delete(wiredLinkKey(wiring, link)),
    );
  if (undiscovered.length > 0)
    return `the leader has not found ${listOf(undiscovered.map(({ ends }) => ends.join('-')))}`;
  const phantoms = [...found.values()].map(({ a, b }) => `${wiring.nameOf(a.switch)}-${wiring.nameOf(b.switch)}`);
  if (phantoms.length > 0) return `the leader still counts on ${listOf(phantoms)}`;

  const misplaced = island.controllers.filter(({ name, at }) => {
    const seen = settled.attachments[name];
    return !wiring.off.has(at.node) && (seen?.switch !== wiring.macOf(at.node) || seen.port !== at.port);
  });
  return misplaced.length > 0 ? `the leader has not located ${listOf(misplaced.map(({ name }) => name))}` : undefined;
}

function missingSessions(wiring: Wiring, island: Island, state: ControlPlaneState, since: number): string | undefined {
  for (const { name } of island.controllers) {
    const { sessions } = state.replica(name);
    const silent = island.switches.filter((node) => {
      const heardAt = sessions.get(wiring.macOf(node));
      return heardAt === undefined || heardAt < since;
    });
    if (silent.length > 0) return `${name} has no working OpenFlow connection with ${listOf(silent)}`;
  }
  return undefined;
}

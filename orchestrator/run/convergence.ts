import { type DiscoveredLink, linkKey } from '../../protocols/control-plane.js';
import type { LogRecord, Settled } from '../../protocols/controller-log.js';
import type { ControlPlaneState } from './control-plane-state.js';
import type { Island, WiredLink, Wiring } from './wiring.js';

const NAMES_SHOWN = 12;

export function listOf(names: readonly string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function wiredLinkKey(wiring: Wiring, { cable: [a, b] }: WiredLink): string {
  return linkKey({
    a: { switch: wiring.macOf(a.node), port: a.port },
    b: { switch: wiring.macOf(b.node), port: b.port },
  });
}

/** Translates indexes into the discovered links to indexes into the wired ones. */
export function wiredIndexes(
  wiring: Wiring,
  links: readonly DiscoveredLink[],
): (indexes: readonly number[]) => number[] {
  const byKey = new Map(wiring.links.map((link) => [wiredLinkKey(wiring, link), link.index]));
  const wired = links.map((link) => byKey.get(linkKey(link)));
  return (indexes) => indexes.flatMap((index) => wired[index] ?? []);
}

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

const PHASES: Partial<Record<LogRecord['event'], string>> = {
  observed: 'observed, but without an address (phase 1)',
  leased: 'given an address, but not connected (phase 1)',
  provisioned: 'given the controller list, but not connected (phase 1)',
  'session-up': 'connected, but without rules (phase 2a)',
  'rules-installed': 'holding rules (phase 2b)',
  'switch-lost': 'lost',
};

/** How far each switch has come, by name. */
export function phases(wiring: Wiring, state: ControlPlaneState): Map<string, string> {
  const reached = new Map(wiring.switches.map((name) => [name, 'not yet observed (phase 0)']));
  const leaders = new Set<string>();
  for (const record of state.history) {
    if (record.event === 'leading') leaders.add(record.controller);
    const name = 'switch' in record && record.switch ? wiring.nameOf(record.switch) : undefined;
    const phase = PHASES[record.event];
    // The SSH command returns while the switch is connecting already.
    const late = record.event === 'provisioned' && name !== undefined && reached.get(name) !== PHASES.leased;
    if (name && phase && !late && leaders.has(record.controller)) reached.set(name, phase);
  }
  for (const name of wiring.switches) if (wiring.off.has(name)) reached.set(name, 'powered off');
  return reached;
}

/** Names the reachable switches that hold no rules yet, grouped by phase. */
export function stuckSwitches(wiring: Wiring, state: ControlPlaneState): string[] {
  const reachable = wiring.managed() ?? [];
  const groups = new Map<string, string[]>();
  for (const [name, phase] of phases(wiring, state)) {
    if (reachable.includes(name) && phase !== PHASES['rules-installed'])
      groups.set(phase, [...(groups.get(phase) ?? []), name]);
  }
  return [...groups].map(([phase, names]) => `${listOf(names)}: ${phase}`);
}

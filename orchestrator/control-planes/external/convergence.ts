import { formatDuration } from '../../../protocols/duration.js';
import type { Outside } from '../../measuring/outside/outside.js';
import type { Wiring } from '../../testbed/wiring.js';
import { listOf } from '../../wording.js';

export type Sightings = Pick<Outside, 'hasSession' | 'sessionChanges' | 'tablesChangedAt'>;

/**
 * What keeps the sessions from being those that the wiring allows. A switch that is cut off must have noticed: until
 * then it is not at rest, and a repair would find its old session.
 */
export function sessionObstacle(
  wiring: Wiring,
  connected: (one: string, other: string) => boolean,
  seen: Sightings,
): string | undefined {
  for (const { name } of wiring.controllers) {
    const wrong = wiring.switches.filter((node) => connected(node, name) !== seen.hasSession(node, name));
    const missing = wrong.filter((node) => connected(node, name));
    if (missing.length > 0) return `${name} has no OpenFlow session with ${listOf(missing)}`;
    if (wrong.length > 0) return `${name} is out of reach, but its session is still open on ${listOf(wrong)}`;
  }
  return undefined;
}

/** The last moment at which a table or a session changed, and no earlier than `since`. */
export function lastStir(seen: Sightings, since: number): number {
  return Math.max(since, seen.tablesChangedAt() ?? since, seen.sessionChanges.at(-1)?.at ?? since);
}

/** What keeps the network from having been quiet for `quietMs` at `now`. */
export function quietObstacle(
  wiring: Wiring,
  seen: Sightings,
  { since, now, quietMs }: { since: number; now: number; quietMs: number },
): string | undefined {
  if (now - lastStir(seen, since) >= quietMs) return undefined;
  const busy = wiring.switches.filter((name) => now - (seen.tablesChangedAt(name) ?? -Infinity) < quietMs);
  const quiet = `${formatDuration(quietMs)} (options.quiet)`;
  return busy.length > 0
    ? `the tables of ${listOf(busy)} have changed within the last ${quiet}`
    : `the network has not been quiet for ${quiet}`;
}

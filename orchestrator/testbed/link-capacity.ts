import type { CapacityOf } from '../lab/lab.js';
import { cableOf } from './wired-hosts.js';
import type { Wiring } from './wiring.js';

/**
 * A userspace switch sends on all ports through one socket, which holds about 90 full frames. If its ports' queues
 * could hold more between them, one overloaded link would make the others drop, and control traffic with them.
 */
const SWITCH_BUFFER_FRAMES = 48;
const SMALLEST_BUFFER_FRAMES = 4;

/** The capacity of each cable end that has one now. A switch's buffer is divided among those of its ports. */
export function capacities(wiring: Wiring): CapacityOf {
  const limited = new Map<string, Map<number, number>>();
  const cables = [
    ...wiring.links.map((link) => [link.cable, wiring.bandwidthOf(link)] as const),
    ...wiring.hosts.map((host) => [cableOf(host), host.quality.bandwidth] as const),
  ];
  for (const [cable, bitsPerSecond] of cables) {
    if (bitsPerSecond === null) continue;
    for (const { node, port } of cable) limited.set(node, (limited.get(node) ?? new Map()).set(port, bitsPerSecond));
  }
  return ({ node, port }) => {
    const own = limited.get(node);
    const bitsPerSecond = own?.get(port);
    if (!own || bitsPerSecond === undefined) return undefined;
    return {
      bitsPerSecond,
      bufferFrames: Math.max(SMALLEST_BUFFER_FRAMES, Math.floor(SWITCH_BUFFER_FRAMES / own.size)),
    };
  };
}

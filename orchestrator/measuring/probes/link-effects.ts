// What the links' set delay, loss and bandwidth mean for probes. Each function takes the wirings that hold during an
// event, before it and after, and assumes the worst of them.
import type { Impairment } from '../../lab/lab.js';
import type { Scenario } from '../../scenario/scenario.js';
import { capacities } from '../../testbed/link-capacity.js';
import type { Wiring } from '../../testbed/wiring.js';

/** For the switches themselves and queues that no load fills, beside the links' delay. */
const IN_FLIGHT_MS = 500;
const FULL_FRAME_BITS = 8 * 1500;
const PROBE_BITS = 8 * 54;
const PROBES_SHARE = 0.1;

/** By link index. */
function worstOfEachLink(wirings: readonly Wiring[], pick: (impairment: Impairment) => number): number[] {
  const worst: number[] = [];
  for (const wiring of wirings) {
    for (const link of wiring.links)
      worst[link.index] = Math.max(worst[link.index] ?? 0, pick(wiring.impairmentOf(link)));
  }
  return worst;
}

/** How long all ports' full queues take to drain, one after the other. */
function fullQueuesMs(wiring: Wiring): number {
  const capacityOf = capacities(wiring);
  const queues = wiring.links.flatMap(({ cable }) => cable.flatMap((end) => capacityOf(end) ?? []));
  return queues.reduce((sum, queue) => sum + (1000 * queue.bufferFrames * FULL_FRAME_BITS) / queue.bitsPerSecond, 0);
}

/** After this long on its way, a probe is lost. No path is longer than all links together. */
export function inFlightMs(wirings: readonly Wiring[], traffic?: Scenario['traffic']): number {
  const delays = worstOfEachLink(wirings, ({ delayMs, jitterMs }) => delayMs + jitterMs);
  const queuedMs = traffic?.load ? Math.max(...wirings.map(fullQueuesMs)) : 0;
  return IN_FLIGHT_MS + 2 * delays.reduce((sum, delayMs) => sum + delayMs, 0) + queuedMs;
}

/** How many probes a second stay within a tenth of the narrowest link. */
export function probesPerSecond(wirings: readonly Wiring[]): number {
  const bandwidths = wirings.flatMap((wiring) => wiring.links.map((link) => wiring.bandwidthOf(link) ?? Infinity));
  return (PROBES_SHARE * Math.min(...bandwidths)) / PROBE_BITS;
}

const lossAcross = (losses: readonly number[]): number => 1 - losses.reduce((passed, loss) => passed * (1 - loss), 1);

/** The chance that lossy links take a frame on its way. A link that takes every frame has failed, and explains none. */
export class ChanceOfLoss {
  private readonly losses: readonly number[];
  private readonly worstFirst: readonly number[];

  constructor(wirings: readonly Wiring[]) {
    this.losses = worstOfEachLink(wirings, ({ loss }) => (loss < 1 ? loss : 0));
    this.worstFirst = this.losses.toSorted((one, other) => other - one);
  }

  /** Copies on several paths are lost at most as often as those on the best. */
  onBestOf(paths: readonly (readonly number[])[]): number {
    return Math.min(...paths.map((path) => lossAcross(path.map((index) => this.losses[index] ?? 0))));
  }

  /** On a way that may change, between nodes this far apart: the lossiest links, enough for a detour as long again. */
  onAnyWay(hops: number): number {
    return lossAcross(this.worstFirst.slice(0, 2 * hops));
  }
}

export const thereAndBack = (chance: number): number => lossAcross([chance, chance]);

import { distances } from '../../../topologies/traversal.js';
import type { Wiring } from '../../testbed/wiring.js';
import type { EventLinks } from './event-links.js';

/** A switch or a controller, and a controller that it talks to. */
export interface ControlPair {
  readonly from: string;
  readonly to: string;
  /** The paths that all its frames take, as link indexes. Empty if they are not known. */
  readonly paths: readonly (readonly number[])[];
  /** The links on its first path, or else on a shortest one. */
  readonly hops: number;
}

/** Pairs that share an interval. */
export interface Tier {
  readonly pairs: readonly ControlPair[];
  readonly intervalMs: number;
}

/** What probes may take in a second of lab time. */
export interface ProbeAllowance {
  readonly crossings: number;
  readonly probes: number;
}

const FINE = { switchPairs: 2, controllerPairs: 1, intervalMs: 2, share: 0.5 };
const COARSE = { intervalMs: 10, longestIntervalMs: 250, share: 1 - FINE.share };

export const nameOf = ({ from, to }: Pick<ControlPair, 'from' | 'to'>): string => `${from}-${to}`;

/** Each copy of a probe is answered, and each answer is copied again. */
function crossingsOf({ paths, hops }: ControlPair): number {
  return paths.length === 0 ? 2 * (hops + 1) : (paths.flat().length + 1) * (1 + paths.length);
}

/** The time in which one probe of a pair uses up this share of the allowance. */
function costMs(pair: ControlPair, { crossings, probes }: ProbeAllowance, share: number): number {
  return (1000 * Math.max(crossingsOf(pair) / crossings, 1 / probes)) / share;
}

/** Those whose paths an event hits hardest come first. Of those that it does not hit, the nearest to it. */
export function rankPairs(pairs: readonly ControlPair[], before: Wiring, event: EventLinks): ControlPair[] {
  const graph = before.workingGraph();
  const nearness = event.ends.filter((name) => graph.switches.includes(name)).map((name) => distances(graph, name));
  return pairs
    .map((pair) => {
      const hit = pair.paths.map((path) => path.some((index) => !event.undisturbed.has(index)));
      const shareHit = hit.filter(Boolean).length / Math.max(1, hit.length);
      const distance = Math.min(graph.switches.length, ...nearness.map((near) => near.get(pair.from) ?? Infinity));
      return { pair, rank: [-shareHit, hit[0] ? 0 : 1, pair.hops > 0 ? 0 : 1, distance, -pair.hops] };
    })
    .sort((one, other) => one.rank.map((value, place) => value - (other.rank[place] ?? 0)).find(Boolean) ?? 0)
    .map(({ pair }) => pair);
}

/**
 * The first pairs of two switches and the first between controllers are probed finely, and all others coarsely. Where
 * the allowance is short the intervals grow, and past the longest the last pairs are left out.
 */
export function chooseProbes(
  ranked: readonly ControlPair[],
  isSwitch: (name: string) => boolean,
  allowance: ProbeAllowance,
): { fine: Tier; coarse: Tier } {
  const switches = [...new Set(ranked.map(({ from }) => from).filter(isSwitch))].slice(0, FINE.switchPairs);
  const fine = [
    ...switches.flatMap((name) => ranked.find(({ from }) => from === name) ?? []),
    ...ranked.filter(({ from }) => !isSwitch(from)).slice(0, FINE.controllerPairs),
  ];
  const fineMs = fine.reduce((sum, pair) => sum + costMs(pair, allowance, FINE.share), 0);
  const fineIntervalMs = Math.max(FINE.intervalMs, Math.ceil(fineMs));

  const coarse: ControlPair[] = [];
  let coarseMs = 0;
  for (const pair of ranked.filter((each) => !fine.includes(each))) {
    const cost = costMs(pair, allowance, COARSE.share);
    if (coarseMs + cost > COARSE.longestIntervalMs) break;
    coarse.push(pair);
    coarseMs += cost;
  }
  return {
    fine: { pairs: fine, intervalMs: fineIntervalMs },
    coarse: { pairs: coarse, intervalMs: Math.max(COARSE.intervalMs, fineIntervalMs, Math.ceil(coarseMs)) },
  };
}

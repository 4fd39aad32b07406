import { LOAD_FRAME_BYTES } from '../../../protocols/data-plane.js';
import type { Graph } from '../../../topologies/graph.js';
import { type Random, shuffle } from '../../../topologies/random.js';
import { components, distances } from '../../../topologies/traversal.js';
import type { ControlPlaneState } from '../../control-planes/builtin/control-plane-state.js';
import {
  type LinkSettings,
  loadedLinks,
  MAX_HOST_PAIRS,
  type TrafficSettings,
} from '../../scenario/keys/traffic-keys.js';
import type { RunContext } from '../../testbed/context.js';
import { attendedSwitches } from '../../testbed/control-plane.js';
import type { Wiring } from '../../testbed/wiring.js';
import { FIRST_FLOW_PORT, type Target } from './host-orders.js';
import type { Host } from './hosts.js';

/** New flows whose set-up is timed. */
export const TIMED_FLOWS = 5;

/** `state` is what our own controller reports, and is absent under any other. */
export type TrafficContext = RunContext & { readonly state?: ControlPlaneState };

export interface Flow {
  readonly from: Host;
  readonly to: Host;
  readonly port: number;
  /** The frames a second that load the link between its hosts' switches; 0 for most. */
  readonly loadPerSecond: number;
}

export interface Flows {
  readonly standing: readonly Flow[];
  /** Further flows, between the hosts farthest apart. */
  readonly timed: readonly Flow[];
  /** How many ports a host listens on. */
  readonly ports: number;
}

export const targetOf = ({ to, port }: Flow): Target => ({ ip: to.ip, port });
export const nameOf = ({ from, to, port }: Flow): string => `${from.name}-${to.name}:${port}`;

/** Whether a flow's hosts can reach each other, and a controller that could see to it. */
export function carries(context: TrafficContext, wiring: Wiring = context.wiring): (flow: Flow) => boolean {
  const managed = new Set(context.state ? wiring.managed() : attendedSwitches(wiring));
  const partOf = new Map(
    components(wiring.workingGraph()).flatMap((part) => part.map((name) => [name, part] as const)),
  );
  return ({ from, to }) => managed.has(from.switch) && partOf.get(from.switch) === partOf.get(to.switch);
}

export function bySender(flows: readonly Flow[]): Map<Host, Flow[]> {
  const senders = new Map(flows.map(({ from }): [Host, Flow[]] => [from, []]));
  for (const flow of flows) senders.get(flow.from)?.push(flow);
  return senders;
}

/**
 * Deals the flows out to the ordered pairs of hosts in turn. The load goes between neighbours, whose pairs come first:
 * that gives every link the same share whatever the routing.
 */
export function planFlows(
  hosts: readonly Host[],
  graph: Graph,
  { traffic, links }: { traffic: TrafficSettings; links: LinkSettings },
  random: Random,
): Flows {
  const loaded = loadedLinks(links, graph.links, traffic.hosts);
  const allPairs = hosts.flatMap((from) => {
    const hops = distances(graph, from.switch);
    return hosts.flatMap((to) => {
      if (to === from) return [];
      const link = loaded.find(({ ends }) => ends.includes(from.switch) && ends.includes(to.switch));
      const loadPerSecond = (traffic.load * (link?.bandwidth ?? 0)) / (8 * LOAD_FRAME_BYTES);
      return [{ from, to, loadPerSecond, hops: hops.get(to.switch) ?? 0 }];
    });
  });
  const pairs = shuffle(random, allPairs)
    .sort((one, other) => Math.sign(other.loadPerSecond) - Math.sign(one.loadPerSecond))
    .slice(0, Math.min(MAX_HOST_PAIRS, traffic.flows));

  const rounds = Math.ceil(traffic.flows / pairs.length);
  const standing = pairs.flatMap(({ from, to, loadPerSecond }, position) =>
    Array.from({ length: Math.ceil((traffic.flows - position) / pairs.length) }, (_, round) => ({
      from,
      to,
      port: FIRST_FLOW_PORT + round,
      loadPerSecond: round === 0 ? loadPerSecond : 0,
    })),
  );
  const farthest = pairs.toSorted((one, other) => other.hops - one.hops);
  const timed = Array.from({ length: TIMED_FLOWS }, (_, number) => {
    const pair = farthest[number % farthest.length];
    return pair ? [{ from: pair.from, to: pair.to, port: FIRST_FLOW_PORT + rounds + number, loadPerSecond: 0 }] : [];
  });
  return { standing, timed: timed.flat(), ports: rounds + TIMED_FLOWS };
}

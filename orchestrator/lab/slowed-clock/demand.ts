// An estimate of the cores that a scenario would keep busy in real time. Its costs were fitted to runs on two cores.
// One that is too low costs a second try, and one that is too high costs wall time; neither changes a result.
import { mean } from 'simple-statistics';
import { LOAD_FRAME_BYTES } from '../../../protocols/data-plane.js';
import { DHCP_PERIOD_MS } from '../../../protocols/switch-boot.js';
import { schemeOf } from '../../../schemes/registry.js';
import { distances } from '../../../topologies/traversal.js';
import { EXTERNAL } from '../../scenario/keys/external-options.js';
import { linkQualities } from '../../scenario/link-quality.js';
import type { Scenario } from '../../scenario/scenario.js';
import { SHORTEST_SPAN_MS } from './strain.js';

/** In seconds of one core. */
const COST = {
  controllerStart: 0.5,
  switchBoot: 0.03,
  session: 0.02,
  /** The frames that open a session and fill its tables, across one switch. */
  sessionHop: 0.003,
  frameHop: 80e-6,
  eventPerSession: 0.012,
  flow: 0.00008,
};
/** What even the smallest lab keeps busy: etcd, the controller's timers, and the watchers. */
const LEAST_CORES = 0.15;
/** A link with delay takes each frame through one more program. */
const WIRE_FACTOR = 1.6;
/** At rest, with their acknowledgements and copies. */
const FRAMES_PER_SECOND = { session: 16, raftPeer: 400 };
/** Hops of the control and data probes together, while an event is timed under traffic. */
const PROBE_HOPS_PER_SECOND = 30_000;
/** Nothing waits for probes, so they may fill more of the host than other work. */
const PROBE_WEIGHT = 0.65;
/** A stall of BFD's interval is a false alarm, and hosts stall for some tens of milliseconds. */
const USUAL_STALL_MS = 25;
const DHCP_PERIOD_S = DHCP_PERIOD_MS / 1000;
/** To the farthest switch, for a lease, a session and its rules. */
const ROUND_TRIPS = 12;
const SHORTEST_SPAN_S = SHORTEST_SPAN_MS / 1000;

interface Shape {
  readonly switches: number;
  readonly replicas: number;
  readonly meanHops: number;
  readonly depth: number;
  readonly meanDelayS: number;
  readonly frameHop: number;
}

function shapeOf(scenario: Scenario): Shape {
  const { topology, controllers, domains } = scenario;
  const hops = [...distances(topology, controllers[0] ?? '').values()].map((count) => count + 1);
  const delays = linkQualities(scenario.links, topology.links).map(({ delayMs }) => delayMs / 1000);
  const meanDelayS = mean(delays.length > 0 ? delays : [0]);
  return {
    switches: topology.switches.length,
    replicas: domains.length > 0 ? 1 : controllers.length,
    meanHops: mean(hops),
    depth: Math.max(...hops),
    meanDelayS,
    frameHop: COST.frameHop * (meanDelayS > 0 ? WIRE_FACTOR : 1),
  };
}

/** What the bootstrap would take on an endlessly fast host, from what its scheme declares. */
function floorS(scenario: Scenario, { depth, meanDelayS }: Shape): number {
  const roundTripsS = ROUND_TRIPS * 2 * depth * meanDelayS;
  const hopByHopS = DHCP_PERIOD_S * (1 + depth / 2 / Math.max(1, scenario.domains.length));
  if (scenario.scheme === EXTERNAL) return hopByHopS + roundTripsS;
  const { growsFromLeader, idleMs, agent } = schemeOf(scenario);
  if (growsFromLeader) return hopByHopS + roundTripsS;
  // An agent need not wait for a DHCP client's next turn.
  return (agent ? 0 : DHCP_PERIOD_S) + (idleMs?.(scenario.options) ?? 0) / 1000 + roundTripsS;
}

/** False if the bootstrap waits for no timer and no link. */
export const hasFloor = (scenario: Scenario): boolean => floorS(scenario, shapeOf(scenario)) > 0;

/** The network's size, and the seconds that its bootstrap must wait for timers and links. */
export function outlineOf(scenario: Scenario): Shape & { bootstrapS: number } {
  const shape = shapeOf(scenario);
  return { ...shape, bootstrapS: floorS(scenario, shape) };
}

function atRest({ switches, replicas, meanHops, frameHop }: Shape): number {
  const frames = FRAMES_PER_SECOND.session * switches * replicas + FRAMES_PER_SECOND.raftPeer * (replicas - 1);
  return LEAST_CORES + frames * meanHops * frameHop;
}

function bootstrap(scenario: Scenario, shape: Shape): number {
  const { switches, replicas, meanHops, frameHop } = shape;
  const sessions = switches * replicas * (COST.session + (meanHops * COST.sessionHop * frameHop) / COST.frameHop);
  const work = COST.controllerStart * scenario.controllers.length + COST.switchBoot * switches + sessions;
  return work / Math.max(SHORTEST_SPAN_S, floorS(scenario, shape));
}

function anEvent({ events, traffic }: Scenario, { switches, replicas, frameHop }: Shape): number {
  if (events.length === 0) return 0;
  const work = COST.eventPerSession * switches * replicas + COST.flow * (traffic?.flows ?? 0);
  return work / SHORTEST_SPAN_S + (traffic ? PROBE_WEIGHT * PROBE_HOPS_PER_SECOND * frameHop : 0);
}

function dataPlane({ topology, links, traffic, bfdIntervalMs }: Scenario, { frameHop }: Shape): number {
  const bfdFrames = bfdIntervalMs === null ? 0 : (2 * topology.links.length * 1000) / bfdIntervalMs;
  const bits = linkQualities(links, topology.links).reduce((sum, { bandwidth }) => sum + 2 * (bandwidth ?? 0), 0);
  // A frame of the load is sent by a host, crosses two switches and is received.
  const loadHops = (4 * (traffic?.load ?? 0) * bits) / (8 * LOAD_FRAME_BYTES);
  return (1.5 * bfdFrames + loadHops + (traffic?.flows ?? 0)) * frameHop;
}

export function demandOf(scenario: Scenario): number {
  const shape = shapeOf(scenario);
  const steady = atRest(shape) + (scenario.traffic || scenario.bfdIntervalMs !== null ? dataPlane(scenario, shape) : 0);
  const peak = Math.max(atRest(shape) + bootstrap(scenario, shape), steady + anEvent(scenario, shape));
  return Math.max(peak, USUAL_STALL_MS / (scenario.bfdIntervalMs ?? Infinity));
}

// For a network that has not converged: which frame would have taken it further, and what becomes of that frame.
import { distances } from '../../../topologies/traversal.js';
import type { FrameTrace } from '../../results/trace.js';
import type { ControlPlane } from '../../testbed/control-plane.js';
import { type Endpoint, readEndpoint } from './endpoint.js';
import { type FrameKind, frameOf, offeredIp } from './frame-kinds.js';
import { type TracedNetwork, traceFrame } from './tracer.js';

export interface StuckNetwork extends TracedNetwork {
  readonly controlPlane: ControlPlane;
  readonly changedAt: number;
}

export interface Diagnosis {
  readonly sentences: readonly string[];
  readonly trace?: FrameTrace;
}

const MOST_SESSIONS_TRACED = 16;

type Turn = readonly [kind: FrameKind, from: Endpoint, to: Endpoint];

const bothWays = (kind: FrameKind, one: Endpoint, other: Endpoint): Turn[] => [
  [kind, one, other],
  [kind === 'arp' ? 'arp-reply' : kind, other, one],
];

const resolving = (one: Endpoint, other: Endpoint): Turn[] =>
  one.neighbours.has(other.ip ?? '') ? [] : bothWays('arp', one, other);

/** The frames that a switch and a controller have yet to exchange, in order. */
function dialogue(node: Endpoint, controller: Endpoint, controlPlane: ControlPlane): Turn[] {
  if (!node.ip)
    return node.runsDhcpClient ? bothWays('dhcp', node, controller).slice(0, offeredIp(controller, node) ? 2 : 1) : [];
  const awaitsSsh = controlPlane.bootOf(node.name).ssh && !node.knowsController;
  if (!awaitsSsh)
    return [...resolving(node, controller), ...resolving(controller, node), ...bothWays('openflow', node, controller)];
  return [
    ...resolving(controller, node),
    ['ssh', controller, node],
    ...resolving(node, controller),
    ['ssh', node, controller],
    ...bothWays('openflow', node, controller),
  ];
}

/** The switches that have not been heard from since then, each with its controller: the leader's first, and the nearest first. */
function silentSince({ wiring, controlPlane }: StuckNetwork, since: number): [node: string, controller: string][] {
  const graph = wiring.workingGraph();
  const leads = ({ name }: { name: string }) => Number(name === controlPlane.leader());
  return wiring.controllers
    .filter(({ name, at }) => !wiring.off.has(name) && !wiring.off.has(at.node))
    .sort((one, other) => leads(other) - leads(one))
    .flatMap(({ name, at }) =>
      [...distances(graph, at.node)]
        .filter(([node]) => !controlPlane.hasSession(node, name, since))
        .sort(([, one], [, other]) => one - other)
        .map(([node]): [string, string] => [node, name]),
    );
}

/** Stops at the first frame that does not simply arrive. */
async function follow(network: StuckNetwork, turns: readonly Turn[], opening: string): Promise<Diagnosis> {
  const arrived: string[] = [];
  let trace: FrameTrace | undefined;
  for (const [index, [kind, from, to]] of turns.entries()) {
    trace = await traceFrame(network, from, to, frameOf(kind, from, to, network.controlPlane.openflowPort));
    // An Offer is among the turns only if one was made, so the controller has acted on that packet-in.
    const wasAnswered = trace.outcome === 'packet-in' && kind === 'dhcp' && index < turns.length - 1;
    if (trace.outcome !== 'delivered' && !wasAnswered) {
      const next = `The next frame is ${from.name}'s ${trace.frame} to ${to.name}.`;
      return { sentences: [`${opening} ${next}`, trace.summary], trace };
    }
    arrived.push(`${from.name}'s ${trace.frame}`);
  }
  const logs = [...new Set(turns.flatMap(([, from, to]) => [from, to]))].map(({ name }) => `logs/${name}.log`);
  const finding = `The tables would deliver ${arrived.join(', ')}. Look at meters, link loss, ${logs.join(' and ')}.`;
  return { sentences: [opening, finding], trace };
}

async function examine(network: StuckNetwork, name: string, controller: string, opening: string): Promise<Diagnosis> {
  const { lab, controlPlane } = network;
  const ends = await Promise.all([
    readEndpoint(lab, { name, kind: 'switch' }),
    readEndpoint(lab, { name: controller, kind: 'controller' }),
  ]);
  const turns = dialogue(...ends, controlPlane);
  if (turns.length > 0) return follow(network, turns, opening);
  return {
    sentences: [
      opening,
      `It has no address and runs no DHCP client, so its agent must act first. See logs/${name}.log.`,
    ],
  };
}

/** Undefined if nothing is wrong with any session, as when the leader is at fault. */
export async function diagnose(network: StuckNetwork): Promise<Diagnosis | undefined> {
  const { lab, wiring, controlPlane } = network;
  // No rule has a say in what a management network carries.
  if (wiring.management) return undefined;
  const controllerCalled = (name: string) => readEndpoint(lab, { name, kind: 'controller' });
  const [one, other] = wiring.majorities()[0]?.controllers ?? [];
  if (controlPlane.hasLeader && controlPlane.leader() === null && one && other) {
    const [first, second] = await Promise.all([controllerCalled(one.name), controllerCalled(other.name)]);
    const turns = [...resolving(first, second), ...bothWays('raft', first, second)];
    return follow(network, turns, 'The replicas must reach each other to elect a leader.');
  }
  const [stuck] = silentSince(network, -Infinity);
  if (stuck) return examine(network, ...stuck, `${stuck[0]} is the nearest switch without a session with ${stuck[1]}.`);
  // A session outlives its path for a while. But a busy leader calls on no switch, so silence alone is no finding.
  for (const [node, controller] of silentSince(network, network.changedAt).slice(0, MOST_SESSIONS_TRACED)) {
    const found = await examine(
      network,
      node,
      controller,
      `${node} has a session with ${controller} that has fallen silent.`,
    );
    if (found.trace && found.trace.outcome !== 'delivered') return found;
  }
  return undefined;
}

// For a network that has not converged: which frame would have taken it further, and what becomes of that frame.
import { distances } from '../../../topologies/traversal.js';
import type { FrameTrace } from '../../results/trace.js';
import type { ControlPlane } from '../../testbed/control-plane.js';
import { type Endpoint, readEndpoint } from './endpoint.js';
import { type FrameKind, frameOf, offeredIp } from './frame-kinds.js';
import { type TracedNetwork, traceFrame } from './tracer.js';

export interface StuckNetwork extends TracedNetwork {
  readonly controlPlane: ControlPlane;
  /** A session counts only if it has been heard from since. */
  readonly changedAt: number;
}

export interface Diagnosis {
  readonly sentences: readonly string[];
  readonly trace?: FrameTrace;
}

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

/** The switch without a session that is fewest links from its controller. The leader's come first. */
function nearestStuck({ wiring, controlPlane, changedAt }: StuckNetwork): [string, string] | undefined {
  const graph = wiring.workingGraph();
  const leader = controlPlane.leader();
  const running = wiring.controllers.filter(({ name }) => !wiring.off.has(name));
  for (const { name, at } of running.sort(
    (one, other) => Number(other.name === leader) - Number(one.name === leader),
  )) {
    if (wiring.off.has(at.node)) continue;
    const byDistance = [...distances(graph, at.node)].sort(([, one], [, other]) => one - other);
    const [stuck] = byDistance.find(([node]) => !controlPlane.hasSession(node, name, changedAt)) ?? [];
    if (stuck !== undefined) return [stuck, name];
  }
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

/** Undefined if no switch lacks a session, as when the leader is at fault. */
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
  const [name, controllerName] = nearestStuck(network) ?? [];
  if (name === undefined || controllerName === undefined) return undefined;
  const [node, controller] = await Promise.all([
    readEndpoint(lab, { name, kind: 'switch' }),
    controllerCalled(controllerName),
  ]);
  const opening = `${name} is the nearest switch without a session with ${controllerName}.`;
  const turns = dialogue(node, controller, controlPlane);
  if (turns.length > 0) return follow(network, turns, opening);
  return {
    sentences: [
      opening,
      `It has no address and runs no DHCP client, so its agent must act first. See logs/${name}.log.`,
    ],
  };
}

// Follows a frame through the real switches by asking each what it would do with it. No frame is sent, and
// `ofproto/trace` is given a flow and no packet, so no switch learns or counts anything.
import { BROADCAST_MAC } from '../../../protocols/addresses.js';
import { distances } from '../../../topologies/traversal.js';
import type { Cable, CableEnd, Lab } from '../../lab/lab.js';
import { quote } from '../../lab/shell.js';
import { inTurns } from '../../lab/turns.js';
import type { FrameTrace, TracedExit, TracedHop, TracedRule } from '../../results/trace.js';
import type { ControlPlane } from '../../testbed/control-plane.js';
import { cableOf } from '../../testbed/wired-hosts.js';
import type { Wiring } from '../../testbed/wiring.js';
import { askNode, type Endpoint } from './endpoint.js';
import { type Effect, effectsOf, type Frame, flowKey } from './frame.js';
import type { NamedFrame } from './frame-kinds.js';
import { readPorts, readTraceOutput } from './trace-output.js';
import { verdictOn } from './verdict.js';

export interface TracedNetwork {
  readonly lab: Lab;
  readonly wiring: Wiring;
  readonly controlPlane: Pick<ControlPlane, 'hasSession' | 'openflowPort'>;
}

type Port = TracedHop['inPort'];

const SWITCHES_AT_ONCE = 8;
/** Open vSwitch's own limit. */
const MOST_RECIRCULATIONS = 6;
/** A frame that is rewritten on each round of a loop would never be seen twice. */
const MOST_VISITS = 16;

function farEnd(wiring: Wiring, end: CableEnd): CableEnd | undefined {
  const isNear = ({ node, port }: CableEnd) => node === end.node && port === end.port;
  const ofControllers = wiring.controllers.map(({ name, at }): Cable => [{ node: name, port: 0 }, at]);
  const cables = [...ofControllers, ...wiring.hosts.map(cableOf)];
  const cable = wiring.linkAt(end)?.cable ?? cables.find((ends) => ends.some(isNear));
  return cable?.find((each) => !isNear(each));
}

/** Why a node's own stack would not take this frame. */
function refusal({ headers, vlans, labels }: Frame, node: Endpoint): string | undefined {
  const { eth, ipv4 } = headers;
  if (vlans.length > 0) return `it still has the VLAN tag ${vlans[0]?.vid}`;
  if (labels.length > 0) return `it still has the MPLS label ${labels[0]?.label}`;
  if (eth?.dst !== BROADCAST_MAC && eth?.dst !== node.mac) return `it is addressed to ${eth?.dst}, not ${node.mac}`;
  const isForAnother = ipv4 && node.ip && ipv4.dst !== node.ip && !ipv4.dst?.endsWith('.255.255');
  return isForAnother ? `it is addressed to ${ipv4.dst}, not ${node.ip}` : undefined;
}

class Walk {
  readonly hops: TracedHop[] = [];
  private readonly frames: Frame[] = [];
  private readonly seen = new Map<string, Map<string, number>>();
  private readonly ports = new Map<string, Promise<Map<number, Port>>>();

  constructor(
    private readonly network: TracedNetwork,
    private readonly target: Endpoint,
  ) {}

  /** The hop of a frame that comes into a switch: a new one, unless that port has had the same frame. */
  enter(name: string, inPort: Port, frame: Frame): number {
    const [place, key] = [`${name} ${inPort}`, flowKey(frame).replace(/ttl=\d+/g, '')];
    const visits = this.seen.get(place) ?? new Map<string, number>();
    this.seen.set(place, visits);
    const known = visits.size < MOST_VISITS ? visits.get(key) : [...visits.values()].at(-1);
    if (known !== undefined) return known;
    visits.set(key, this.hops.length);
    this.frames.push(frame);
    return this.hops.push({ switch: name, inPort, frame: '', rules: [], decisive: 0, exits: [] }) - 1;
  }

  /** What becomes of a frame that is sent into a cable. */
  send(end: CableEnd, frame: Frame): TracedExit {
    const { wiring } = this.network;
    const far = farEnd(wiring, end);
    const link = wiring.linkAt(end);
    const exit = { port: end.port, to: far?.node ?? null, link: link?.index ?? null };
    const lost = (reason: string): TracedExit => ({ ...exit, fate: 'lost', reason });
    if (!far) return lost('that port has no cable');
    if (wiring.off.has(far.node)) return lost(`${far.node} has no power`);
    const state = link ? wiring.stateOf(link) : 'up';
    if (state === 'down' || state === 'silent') return lost(`that link is ${state}`);
    if (link && wiring.silentFrom(link) === end.node) return lost('that link is silent in this direction');
    if (link && wiring.impairmentOf(link).loss === 1) return lost('that link loses all frames');
    if (!wiring.switches.includes(far.node)) return { ...exit, ...this.arrive(far.node, frame) };
    return { ...exit, fate: 'forwarded', hop: this.enter(far.node, far.port, frame) };
  }

  /** Level by level, and within one in a fixed order, so that the same tables give the same trace. */
  async finish(): Promise<void> {
    for (let done = 0; done < this.hops.length; ) {
      const level = this.hops.slice(done).map((hop, index) => ({
        hop,
        frame: this.frames[done + index] as Frame,
        effects: [] as Effect[],
      }));
      done = this.hops.length;
      await inTurns(
        level,
        async (each) => void each.effects.push(...(await this.ask(each.hop, each.frame))),
        SWITCHES_AT_ONCE,
      );
      for (const { hop, effects } of level) {
        const ports = await this.portsOf(hop.switch);
        hop.exits = effects.map((effect) => this.exitOf(hop.switch, effect, ports));
      }
    }
  }

  private exitOf(name: string, effect: Effect, ports: ReadonlyMap<number, Port>): TracedExit {
    const { wiring, controlPlane } = this.network;
    if (effect.kind === 'output') {
      const port = ports.get(effect.port) ?? 0;
      if (port !== 'LOCAL') return this.send({ node: name, port }, effect.frame);
      return { port, to: name, link: null, ...this.arrive(name, effect.frame) };
    }
    if (effect.kind !== 'packet-in') {
      const action = effect.kind === 'unknown' ? effect.action : 'a recirculation without end';
      throw new Error(`${name} applies ${action} to the frame, and a trace cannot follow that`);
    }
    const exit = { port: 'CONTROLLER', to: null, link: null } as const;
    return wiring.controllers.some((controller) => controlPlane.hasSession(name, controller.name, -Infinity))
      ? { ...exit, fate: 'packet-in' }
      : { ...exit, fate: 'lost', reason: `${name} has no OpenFlow session` };
  }

  private arrive(name: string, frame: Frame): Pick<TracedExit, 'fate' | 'reason'> {
    const reason = name === this.target.name ? refusal(frame, this.target) : `it is not for ${name}`;
    return reason === undefined ? { fate: 'delivered' } : { fate: 'lost', reason };
  }

  private portsOf(name: string): Promise<Map<number, Port>> {
    const ports = this.ports.get(name) ?? askNode(this.network.lab, name, 'exec ovs-appctl dpif/show').then(readPorts);
    this.ports.set(name, ports);
    return ports;
  }

  /** Fills in the hop's rules. */
  private async ask(
    hop: TracedHop,
    frame: Frame,
    ids: readonly string[] = [],
    resumed?: TracedRule,
  ): Promise<Effect[]> {
    const [inPort] = [...(await this.portsOf(hop.switch))].find(([, port]) => port === hop.inPort) ?? [];
    if (inPort === undefined) throw new Error(`${hop.switch} has no port ${hop.inPort} yet`);
    // A select group recirculates for a hash, which is never 0.
    const resuming = ids.slice(-1).map((id) => `recirc_id(${id}),dp_hash(0x1),`);
    const flow = `${resuming}in_port(${inPort}),${flowKey(frame)}`;
    const printed = await askNode(this.network.lab, hop.switch, `exec ovs-appctl ofproto/trace ${quote(flow)}`);
    const account = readTraceOutput(printed, resumed);
    hop.frame ||= account.frame;
    hop.rules.push(...account.rules);
    if (account.decisive) hop.decisive = hop.rules.indexOf(account.decisive);
    const effects: Effect[] = [];
    for (const effect of effectsOf(account.datapathActions, frame)) {
      if (effect.kind !== 'recirculate' || ids.length === MOST_RECIRCULATIONS) effects.push(effect);
      else effects.push(...(await this.ask(hop, effect.frame, [...ids, effect.id], account.rules.at(-1) ?? resumed)));
    }
    return effects;
  }
}

export async function traceFrame(
  network: TracedNetwork,
  from: Endpoint,
  to: Endpoint,
  { title, frame }: NamedFrame,
): Promise<FrameTrace> {
  const walk = new Walk(network, to);
  const heading = { from: from.name, to: to.name, frame: title };
  if (from.kind === 'switch') walk.enter(from.name, 'LOCAL', frame);
  else {
    const { reason } = walk.send({ node: from.name, port: 0 }, frame);
    if (reason)
      return { ...heading, outcome: 'dropped', summary: `It reaches no switch: ${reason}.`, hops: [], way: [] };
  }
  await walk.finish();
  const lastSwitch = to.kind === 'switch' ? to.name : farEnd(network.wiring, { node: to.name, port: 0 })?.node;
  const nearness = lastSwitch === undefined ? new Map() : distances(network.wiring.workingGraph(), lastSwitch);
  return { ...heading, ...verdictOn(walk.hops, to.name, nearness) };
}

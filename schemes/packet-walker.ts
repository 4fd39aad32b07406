// Follows a packet through flow tables, to test plans without a network. Never a source of measurements.
import type { SwitchPort } from '../protocols/control-plane.js';
import { EtherType } from '../protocols/ethernet.js';
import { type Extension, parseExtensions } from '../protocols/openflow/extensions.js';
import { type Action, type Group, type Match, Port, type Tables } from '../protocols/openflow/rule.js';
import { formatMatch } from '../protocols/openflow/text.js';
import { AGENT_CONTROLLER_ID } from './agents/definition.js';
import { type OtherFields, readBits, writeBits } from './packet-walker-fields.js';
import { lookUp } from './packet-walker-lookup.js';

export interface WalkedNetwork {
  readonly tables: ReadonlyMap<string, Tables>;
  readonly links: readonly { readonly a: SwitchPort; readonly b: SwitchPort }[];
  /** Where controllers and hosts attach. */
  readonly edgePorts: readonly SwitchPort[];
  /** Links go by their index. A failure takes the carrier away, so fast-failover groups see it. */
  readonly failed?: { readonly links?: readonly number[]; readonly switches?: readonly string[] };
  /** Ports that work, but that fast-failover groups take for dead. */
  readonly falseAlarms?: readonly SwitchPort[];
}

/** Untagged when `vlan` is absent. An IPv4 packet without `ttl` has one of 64. */
export type Packet = Match & {
  readonly ttl?: number;
  /** The MPLS labels below `mplsLabel`, from the top. */
  readonly innerLabels?: readonly number[];
};

export interface Delivery extends SwitchPort {
  readonly packet: Packet;
}

export interface Walk {
  /** One for each copy that reaches LOCAL, CONTROLLER or an edge port. */
  readonly deliveries: Delivery[];
  /** A copy came back to a port it had entered before, with the same headers but for the TTL. It is followed no further. */
  readonly loops: boolean;
  /** How many times a copy crossed a link. */
  readonly transmissions: number;
}

/** A packet inside one switch. Actions change what is not read-only. */
interface Visit {
  readonly switch: string;
  readonly inPort: number;
  readonly tables: Tables;
  packet: Packet;
  metadata: number;
  others: OtherFields;
  table: number;
}

/** With `actions`, the packet is given to those in place of table 0, as by a packet-out. */
export interface Start {
  readonly switch: string;
  readonly inPort: number;
  readonly actions?: readonly Action[];
}

const DEFAULT_TTL = 64;
/** Flooding a mesh makes exponentially many copies. Past this many, a walk that has met a loop stops early. */
const STORM_TRANSMISSIONS = 10_000;
/** Open vSwitch's own limit. */
const DEEPEST_RESUBMIT = 64;

function setFields(visit: Visit, { metadata = visit.metadata, ...headers }: Match): void {
  visit.metadata = metadata;
  visit.packet = { ...visit.packet, ...headers };
}

const labelsOf = ({ mplsLabel, innerLabels = [] }: Packet) =>
  mplsLabel === undefined ? [] : [mplsLabel, ...innerLabels];

function withLabels(packet: Packet, [mplsLabel, ...innerLabels]: readonly number[], ethType: number): Packet {
  const { mplsLabel: _label, mplsBos: _bottom, mplsTc = 0, innerLabels: _inner, ...bare } = packet;
  if (mplsLabel === undefined) return { ...bare, ethType };
  return { ...bare, ethType, mplsLabel, mplsTc, mplsBos: innerLabels.length === 0 ? 1 : 0, innerLabels };
}

function extensionsIn(visit: Visit, text: string): readonly Extension[] {
  try {
    return parseExtensions(text);
  } catch {
    throw new Error(`${visit.switch}: the walker cannot follow ${text}`);
  }
}

class Walker {
  readonly result = { deliveries: [] as Delivery[], loops: false, transmissions: 0 };
  /** What `toAgent` was applied to, each at the port where it came in. */
  readonly toAgents: Delivery[] = [];
  private resubmits = 0;
  /** For each switch, its working ports and where they lead. */
  private readonly livePorts = new Map<string, Map<number, SwitchPort | 'edge'>>();
  /** The arrivals that led to the copy being followed. */
  private readonly history = new Set<string>();

  constructor(private readonly network: WalkedNetwork) {
    for (const edge of network.edgePorts) this.portsOf(edge.switch).set(edge.port, 'edge');
    network.links.forEach(({ a, b }, index) => {
      if (network.failed?.links?.includes(index) || this.isDown(a.switch) || this.isDown(b.switch)) return;
      this.portsOf(a.switch).set(a.port, b);
      this.portsOf(b.switch).set(b.port, a);
    });
  }

  arrive(id: string, inPort: number, packet: Packet, actions?: readonly Action[]): void {
    const tables = this.network.tables.get(id);
    if (!tables || this.isDown(id)) return;
    const arrival = `${id} ${formatMatch({ vlan: 'none', ...packet, inPort })} ${packet.innerLabels?.[0]}`;
    if (this.history.has(arrival)) {
      this.result.loops = true;
      return;
    }
    this.history.add(arrival);
    const visit = { switch: id, inPort, tables, packet, metadata: 0, others: new Map(), table: 0 };
    if (actions) this.apply(visit, actions);
    else this.runPipeline(visit);
    this.history.delete(arrival);
  }

  private isDown(id: string): boolean {
    return this.network.failed?.switches?.includes(id) ?? false;
  }

  private portsOf(id: string): Map<number, SwitchPort | 'edge'> {
    const ports = this.livePorts.get(id) ?? new Map<number, SwitchPort | 'edge'>();
    this.livePorts.set(id, ports);
    return ports;
  }

  private runPipeline(visit: Visit, first = 0, inPort = visit.inPort): void {
    for (let table = first; ; ) {
      visit.table = table;
      const headers = { ...visit.packet, inPort, metadata: visit.metadata };
      const rule = lookUp(visit.switch, visit.tables.rules, table, headers);
      if (!rule || !this.apply(visit, rule.actions) || rule.gotoTable === undefined) return;
      if (rule.gotoTable <= table)
        throw new Error(`${visit.switch}: table ${table} cannot go to table ${rule.gotoTable}`);
      table = rule.gotoTable;
    }
  }

  /** False when the TTL ran out. */
  private apply(visit: Visit, actions: readonly Action[]): boolean {
    for (const action of actions) {
      const { packet } = visit;
      switch (action.kind) {
        case 'output':
          this.output(visit, action.port);
          break;
        case 'group':
          for (const bucket of this.chosenBuckets(visit, action.group)) this.apply({ ...visit }, bucket.actions);
          break;
        case 'set-field':
          setFields(visit, action.field);
          break;
        case 'push-mpls':
          visit.packet = withLabels(packet, [packet.mplsLabel ?? 0, ...labelsOf(packet)], EtherType.mpls);
          break;
        case 'pop-mpls':
          visit.packet = withLabels(packet, labelsOf(packet).slice(1), action.ethType);
          break;
        case 'set-ttl':
          if (packet.ethType === EtherType.ipv4) visit.packet = { ...packet, ttl: action.ttl };
          break;
        case 'dec-ttl': {
          if (packet.ethType !== EtherType.ipv4) break;
          const ttl = (packet.ttl ?? DEFAULT_TTL) - 1;
          if (ttl <= 0) return false;
          visit.packet = { ...packet, ttl };
          break;
        }
        case 'push-vlan':
          if (typeof packet.vlan === 'number') throw new Error(`${visit.switch}: the walker does not stack VLAN tags`);
          visit.packet = { ...packet, vlan: 0 };
          break;
        case 'pop-vlan': {
          const { vlan: _id, vlanPcp: _priority, ...untagged } = packet;
          visit.packet = untagged;
          break;
        }
        case 'set-queue':
        case 'set-mpls-ttl':
        case 'dec-mpls-ttl':
          break;
        case 'extension':
          // What `learn` adds concerns later packets only, and a label that comes off at once changes nothing.
          if (/^(learn\(|push_mpls:\w+,pop_mpls:\w+$)/.test(action.text)) break;
          for (const extension of extensionsIn(visit, action.text)) this.extend(visit, extension);
      }
    }
    return true;
  }

  private extend(visit: Visit, extension: Extension): void {
    const { switch: id, inPort, packet, metadata, others, table } = visit;
    const headers = { ...packet, inPort, metadata };
    if (extension.name === 'output') this.output(visit, Number(readBits(headers, others, extension.from)));
    if (extension.name === 'controller' && extension.id === 0) this.output(visit, Port.controller);
    if (extension.name === 'controller' && extension.id === AGENT_CONTROLLER_ID)
      this.toAgents.push({ switch: id, port: inPort, packet });
    if (extension.name === 'load' || extension.name === 'move') {
      const value = extension.name === 'load' ? extension.value : readBits(headers, others, extension.from);
      const [written, rest] = writeBits(headers, others, extension.to, value);
      visit.others = rest;
      setFields(visit, written);
    }
    if (extension.name === 'resubmit') {
      if (++this.resubmits > DEEPEST_RESUBMIT) throw new Error(`${id}: its rules resubmit a packet without end`);
      this.runPipeline(visit, extension.table ?? table, extension.port);
      visit.table = table;
      this.resubmits--;
    }
  }

  private chosenBuckets(visit: Visit, id: number): Group['buckets'] {
    const group = visit.tables.groups.find((candidate) => candidate.id === id);
    if (!group) throw new Error(`${visit.switch} has no group ${id}`);
    if (group.type === 'select') throw new Error(`${visit.switch}: the walker cannot predict select group ${id}`);
    if (group.type !== 'fast-failover') return group.buckets;
    const isAlarmed = (port: number) =>
      this.network.falseAlarms?.some((at) => at.switch === visit.switch && at.port === port);
    const isLive = (port?: number) =>
      port === undefined || port >= Port.controller || (this.portsOf(visit.switch).has(port) && !isAlarmed(port));
    return group.buckets.filter((bucket) => isLive(bucket.watchPort)).slice(0, 1);
  }

  private output(visit: Visit, port: number): void {
    if (port === Port.all || port === Port.flood || port === Port.normal) {
      for (const each of [Port.local, ...this.portsOf(visit.switch).keys()]) this.output(visit, each);
    } else if (port === Port.table) this.runPipeline({ ...visit });
    else if (port === Port.inPort) this.transmit(visit, visit.inPort);
    else if (port !== visit.inPort || port === Port.controller) this.transmit(visit, port);
  }

  private transmit(visit: Visit, port: number): void {
    const peer = port === Port.local || port === Port.controller ? 'edge' : this.portsOf(visit.switch).get(port);
    if (peer === 'edge') this.result.deliveries.push({ switch: visit.switch, port, packet: visit.packet });
    else if (peer && !(this.result.loops && this.result.transmissions >= STORM_TRANSMISSIONS)) {
      this.result.transmissions++;
      this.arrive(peer.switch, peer.port, visit.packet);
    }
  }
}

/** Meters pass everything, NORMAL floods, and a table miss drops, as does a switch without tables. */
export function walk(
  network: WalkedNetwork,
  start: { readonly switch: string; readonly inPort: number },
  packet: Packet,
): Walk {
  const { toAgents: _, ...result } = follow(network, start, packet);
  return result;
}

/** A walk that also tells what has reached agents. */
export function follow(network: WalkedNetwork, start: Start, packet: Packet): Walk & { toAgents: Delivery[] } {
  const walker = new Walker(network);
  walker.arrive(start.switch, start.inPort, packet, start.actions);
  return { ...walker.result, toAgents: walker.toAgents };
}

import { BROADCAST_MAC, macToNumber } from '../../protocols/addresses.js';
import { ControlPort, type SwitchPort } from '../../protocols/control-plane.js';
import { DhcpPort } from '../../protocols/dhcp.js';
import { type Action, output, Port } from '../../protocols/openflow/rule.js';
import { formatMatch } from '../../protocols/openflow/text.js';
import type { Graph, Link } from '../../topologies/graph.js';
import { seededRandom } from '../../topologies/random.js';
import { shortestPathTree } from '../../topologies/traversal.js';
import { checkedStack } from '../agents/checked-stack.js';
import { type AgentDefinition, startAgent } from '../agents/definition.js';
import { graphOf, type NetworkView } from '../network-view.js';
import { follow, type Packet, type WalkedNetwork } from '../packet-walker.js';
import { Traffic } from '../rules/traffic-classes.js';
import type { Scheme, SchemeOptions, SchemeSettings } from '../scheme.js';
import { graphNamed, viewOf } from '../test-views.js';
import { packetOf, rewritten } from './frames.js';
import { SimulatedLeader } from './simulated-leader.js';
import { SimulatedSwitch } from './simulated-switch.js';
import { VirtualClock } from './virtual-clock.js';

/** A frame takes this long, however far it goes. */
const TRANSIT_MS = 1;
const SESSION_CHECK_MS = 100;
/** Agents that answer each frame with several would never let the time pass. */
const MOST_FRAMES_UNDER_WAY = 10_000;
const NO_MAC = '00:00:00:00:00:00';

export class SimulatedNetwork {
  readonly links: readonly Link[];
  readonly log: string[] = [];
  private readonly clock = new VirtualClock();
  private readonly wired: NetworkView;
  private readonly attachment: SwitchPort;
  private readonly settings: SchemeSettings;
  private readonly switches = new Map<string, SimulatedSwitch>();
  private readonly leader: SimulatedLeader;
  private readonly faults = new Map<number, 'down' | 'silent'>();
  private planned: NetworkView;
  private underWay = 0;

  constructor(
    private readonly scheme: Scheme,
    topology: Graph | string,
    { options = {}, controllerAt }: { options?: SchemeOptions; controllerAt?: string },
  ) {
    const { clock } = this;
    const graph = typeof topology === 'string' ? graphNamed(topology) : topology;
    this.links = graph.links;
    this.settings = { options: scheme.options.parse(options), resilience: scheme.defaultResilience };
    this.wired = viewOf(graph, [controllerAt ?? graph.switches[0] ?? '']);
    this.planned = { ...this.wired, switches: [], links: [], tree: [] };
    const { name = '', ip = '', mac = '', attachment = { switch: '', port: 0 } } = this.wired.controllers[0] ?? {};
    this.attachment = attachment;
    this.leader = new SimulatedLeader({ name, ip, mac }, scheme, {
      clock,
      view: () => this.planned,
      replan: () => this.replan(),
      send: (frame) => this.inject(attachment, frame),
      packetOut: (from, frame) => this.inject({ ...from, port: Port.controller }, frame, [output(from.port)]),
      workingPorts: (id) => this.portsOf(id),
      log: (event) => this.note(name, JSON.stringify(event)),
    });
    for (const [index, { id }] of this.wired.switches.entries()) {
      const node: SimulatedSwitch = new SimulatedSwitch(
        graph.switches[index] ?? id,
        id,
        scheme.boot(id, this.settings.options),
        {
          clock,
          controllerMac: mac,
          ports: () => this.portsOf(id),
          inject: (port, frame, actions) => this.inject({ switch: id, port }, frame, actions),
          lease: () => this.lease(node),
        },
      );
      this.switches.set(id, node);
    }
  }

  async start(definition: AgentDefinition): Promise<void> {
    for (const node of this.switches.values()) {
      const { clock, openUdp, run } = node.machine;
      node.hooks = await startAgent(definition, {
        ...{ clock, openUdp, run },
        mac: node.id,
        // As it reaches a real switch.
        options: JSON.parse(JSON.stringify(this.settings.options)),
        bridge: node.bridge,
        stack: checkedStack(node.stack, node.boot),
        random: seededRandom(macToNumber(node.id) % 2 ** 32),
        log: (line) => this.note(node.name, line),
      });
    }
    this.leader.lead(this.settings, seededRandom(0));
    this.clock.every(SESSION_CHECK_MS, () => {
      if (JSON.stringify(this.presentView()) !== JSON.stringify(this.planned)) this.replan();
    });
  }

  pass(ms: number): Promise<void> {
    return this.clock.pass(ms);
  }

  setLink(link: Link, state: 'up' | 'down' | 'silent'): void {
    const joins = (each: Link) => each.toSorted().join() === link.toSorted().join();
    const index = this.links.includes(link) ? this.links.indexOf(link) : this.links.findIndex(joins);
    const wired = this.wired.links[index];
    if (!wired) throw new Error(`no link joins ${link.join(' and ')}`);
    const hadCarrier = this.faults.get(index) !== 'down';
    if (state === 'up') this.faults.delete(index);
    else this.faults.set(index, state);
    if (hadCarrier === (state !== 'down')) return;
    for (const end of [wired.a, wired.b]) this.switches.get(end.switch)?.hooks.onPort?.(end.port, !hadCarrier);
  }

  problems(): string[] {
    return [...this.switches.values()].flatMap((node) => {
      const problem = this.problemOf(node);
      return problem ? `${node.name}: ${problem}` : [];
    });
  }

  tablesOf(name: string) {
    const node = [...this.switches.values()].find((each) => each.name === name);
    if (!node) throw new Error(`there is no switch ${name}`);
    return node.tables();
  }

  view(): NetworkView {
    return this.planned;
  }

  network(): WalkedNetwork {
    const tables = new Map([...this.switches].map(([id, node]) => [id, node.tables()]));
    return {
      tables,
      links: this.wired.links,
      edgePorts: [this.attachment],
      failed: { links: [...this.faults.keys()] },
    };
  }

  private note(node: string, line: string): void {
    this.log.push(`${this.clock.now()} ms ${node}: ${line}`);
  }

  private portsOf(id: string): number[] {
    const dark = [...this.faults].flatMap(([index, state]) => (state === 'down' && this.wired.links[index]) || []);
    const isDark = (port: number) =>
      dark.some(({ a, b }) => [a, b].some((end) => end.switch === id && end.port === port));
    return this.wired.switches.find((node) => node.id === id)?.ports.filter((port) => !isDark(port)) ?? [];
  }

  private inject(at: SwitchPort, frame: Buffer, actions?: readonly Action[]): void {
    const { deliveries, toAgents } = follow(
      this.network(),
      { switch: at.switch, inPort: at.port, actions },
      packetOf(frame),
    );
    const later = (deliver: () => void) => {
      if (++this.underWay > MOST_FRAMES_UNDER_WAY)
        throw new Error(`frames multiply without end, such as one with ${formatMatch(packetOf(frame))}`);
      this.clock.after(TRANSIT_MS, () => {
        this.underWay--;
        deliver();
      });
    };
    for (const { switch: id, port, packet } of toAgents)
      later(() => this.switches.get(id)?.hooks.onFrame?.(rewritten(frame, packet), port));
    for (const { switch: id, port, packet } of deliveries) {
      if (port === Port.controller) continue;
      const machine = port === Port.local ? this.switches.get(id)?.machine : this.leader.machine;
      if (port !== Port.local && packet.arpSpa && packet.arpSha) this.leader.hearArp(packet.arpSpa, packet.arpSha);
      later(() => machine?.receive(rewritten(frame, packet)));
    }
  }

  /** The packet as the other end's IP stack takes it, or what has become of it. */
  private carry(node: SimulatedSwitch, way: 'up' | 'down', packet: Packet): Packet | 'is lost' | 'loops' {
    const ends = [
      { ...this.attachment, machine: this.leader.machine },
      { switch: node.id, port: Port.local, machine: node.machine },
    ] as const;
    const [to, from] = way === 'up' ? ends : [ends[1], ends[0]];
    const start = { switch: from.switch, inPort: from.port };
    const { deliveries, loops } = follow(this.network(), start, { ...packet, ethSrc: from.machine.mac });
    const arrived = deliveries.find(
      (at) =>
        at.switch === to.switch &&
        at.port === to.port &&
        at.packet.vlan === undefined &&
        to.machine.takes(at.packet.ethDst),
    );
    return loops ? 'loops' : (arrived?.packet ?? 'is lost');
  }

  /** The lease, or what fails. */
  private dhcp(node: SimulatedSwitch): ReturnType<SimulatedLeader['offer']> | string {
    const everyone = { ethDst: BROADCAST_MAC, ipSrc: '0.0.0.0', ipDst: '255.255.255.255' };
    const discover = this.carry(node, 'up', { ...Traffic.dhcpFromClient, udpDst: DhcpPort.server, ...everyone });
    if (typeof discover === 'string') return `its DHCP Discover ${discover}`;
    const lease = this.leader.offer(node.machine.mac);
    const ends = { ethDst: this.leader.macOf(lease.ip), ipSrc: this.leader.self.ip, ipDst: lease.ip };
    const offer = this.carry(node, 'down', { ...Traffic.dhcpFromServer, udpDst: DhcpPort.client, ...ends });
    return typeof offer === 'string' ? `the DHCP offer to ${ends.ethDst} ${offer}` : lease;
  }

  private lease(node: SimulatedSwitch) {
    const lease = this.dhcp(node);
    if (typeof lease === 'string') return undefined;
    this.leader.hooks.onLease?.({ mac: node.id, ip: lease.ip });
    return lease;
  }

  private problemOf(node: SimulatedSwitch): string | undefined {
    const { ip, mac } = node.machine;
    const controller = this.leader.self;
    if (!ip) {
      if (!node.asksForAddress) return 'it has no address, and its agent has not called startDhcp';
      const lease = this.dhcp(node);
      return typeof lease === 'string' ? lease : 'it waits to repeat its DHCP Discover';
    }
    const target = `${controller.ip}:${ControlPort.openflow}`;
    if (!node.controllers.some((each) => each.endsWith(`:${target}`)))
      return `it has not been given the controller at ${target}`;

    const asking = { arpSha: mac, arpSpa: ip, arpTha: NO_MAC, arpTpa: controller.ip };
    const request = this.carry(node, 'up', { ...Traffic.arpRequest, ethDst: BROADCAST_MAC, ...asking });
    if (typeof request === 'string') return `its ARP request ${request}`;
    const { arpSha: sender = mac } = request;
    // A real switch asks once, so only its first request can teach the controller.
    if (!this.planned.switches.some(({ id }) => id === node.id)) this.leader.hearArp(ip, sender);
    const answering = { arpSha: controller.mac, arpSpa: controller.ip, arpTha: sender, arpTpa: ip };
    const toSwitch = this.leader.macOf(ip);
    const rest = [
      [`the ARP reply to ${sender}`, 'down', { ...Traffic.arpReply, ethDst: sender, ...answering }],
      [
        'its OpenFlow',
        'up',
        { ...Traffic.openflowToController, ethDst: controller.mac, ipSrc: ip, ipDst: controller.ip },
      ],
      [
        `OpenFlow to ${toSwitch}`,
        'down',
        { ...Traffic.openflowToSwitch, ethDst: toSwitch, ipSrc: controller.ip, ipDst: ip },
      ],
    ] as const;
    for (const [what, way, packet] of rest) {
      const fate = this.carry(node, way, packet);
      if (typeof fate === 'string') return `${what} ${fate}`;
    }
    return undefined;
  }

  private presentView(): NetworkView {
    const { wired } = this;
    const switches = wired.switches.flatMap((each) => {
      const node = this.switches.get(each.id);
      return node?.machine.ip && !this.problemOf(node) ? { ...each, ip: node.machine.ip } : [];
    });
    const has = (end: SwitchPort) => switches.some(({ id }) => id === end.switch);
    const links = wired.links.filter(({ a, b }, index) => has(a) && has(b) && !this.faults.has(index));
    const isAttached = has(this.attachment);
    const uplinks = isAttached ? shortestPathTree(graphOf({ switches, links }), this.attachment.switch).values() : [];
    const controllers = wired.controllers.map((each) => (isAttached ? each : { name: each.name, ip: each.ip }));
    return {
      ...wired,
      controllers,
      switches,
      links,
      tree: [...uplinks].map(({ link }) => link),
      stage: this.leader.stage,
    };
  }

  private replan(): void {
    const before = new Set(this.planned.switches.map(({ id }) => id));
    this.planned = this.presentView();
    this.leader.hooks.onView?.(this.planned);
    const plan = this.scheme.plan(this.planned, this.settings);
    for (const { id } of this.planned.switches) {
      this.switches.get(id)?.holdPlanned(plan.of(id));
      if (!before.has(id)) this.leader.hooks.onManaged?.(id);
    }
  }
}

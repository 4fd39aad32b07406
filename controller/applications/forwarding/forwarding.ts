import { decodeArp, encodeArp } from '../../../protocols/arp.js';
import { portKey, type SwitchPort } from '../../../protocols/control-plane.js';
import type { DataRecovery } from '../../../protocols/data-plane.js';
import { decodeEthernet, EtherType, encodeEthernet } from '../../../protocols/ethernet.js';
import { decodeIpv4 } from '../../../protocols/ipv4.js';
import type { Leadership, PacketIn } from '../../../schemes/leadership.js';
import { type NetworkView, portRoles } from '../../../schemes/network-view.js';
import { Cookie, type Plan } from '../../../schemes/plan.js';
import type { Application, StartApplication } from '../application.js';
import { DataPaths } from './data-paths.js';
import { type Flow, flowKey, flowOf, type Host } from './flow.js';

const HOST_FOLDER = 'host';
const FLOW_FOLDER = 'flows';
/** Keeps one entry of the store far below etcd's limit on a request. */
const FLOWS_PER_BATCH = 2000;

/** Finds hosts by their ARP, and sets up a path for each flow whose first packet a switch reports. */
class Forwarding implements Application {
  private readonly hosts: Map<string, Host>;
  private readonly paths: DataPaths;
  private readonly known = new Set<string>();
  /** New flows, each with its first packet. */
  private readonly waiting: { flow: Flow; frame: Buffer }[] = [];
  private batches: number;
  private installing = false;

  constructor(
    private readonly leadership: Leadership,
    subnet: string,
    recovery: DataRecovery,
  ) {
    this.hosts = leadership.recall(HOST_FOLDER);
    this.paths = new DataPaths(subnet, recovery);
    const stored = leadership.recall<Flow[]>(FLOW_FOLDER);
    this.batches = stored.size;
    for (const flow of [...stored.values()].flat()) {
      this.known.add(flowKey(flow));
      this.paths.add(flow);
    }
  }

  plan(view: NetworkView, plan: Plan): void {
    this.paths.plan(view, this.hosts, plan);
  }

  busy(): boolean {
    return this.installing;
  }

  onPacketIn({ at, cookie, frame }: PacketIn): void {
    const ethernet = cookie === Cookie.data ? decodeEthernet(frame) : undefined;
    if (ethernet?.etherType === EtherType.arp) this.resolve(at, ethernet.payload, frame);
    const packet = ethernet?.etherType === EtherType.ipv4 ? decodeIpv4(ethernet.payload) : undefined;
    if (!packet || !this.hosts.has(packet.destination)) return;
    const flow = flowOf(packet);
    if (this.known.has(flowKey(flow))) return;
    this.known.add(flowKey(flow));
    this.waiting.push({ flow, frame });
    if (!this.installing) void this.install();
  }

  /** The leader answers for the hosts that it knows, and passes on all else itself: no ARP frame crosses a link. */
  private resolve(at: SwitchPort, payload: Buffer, frame: Buffer): void {
    const arp = decodeArp(payload);
    if (!arp || !this.locate({ ip: arp.senderIp, mac: arp.senderMac, at })) return;
    const target = this.hosts.get(arp.targetIp);
    if (!target) {
      for (const port of this.edgePorts()) if (portKey(port) !== portKey(at)) this.leadership.packetOut(port, frame);
    } else if (arp.operation === 'reply') {
      this.leadership.packetOut(target.at, frame);
    } else if (target.ip !== arp.senderIp) {
      const reply = encodeArp({
        operation: 'reply',
        senderMac: target.mac,
        senderIp: target.ip,
        targetMac: arp.senderMac,
        targetIp: arp.senderIp,
      });
      const addresses = { destination: arp.senderMac, source: target.mac };
      this.leadership.packetOut(at, encodeEthernet({ ...addresses, etherType: EtherType.arp, payload: reply }));
    }
  }

  /**
   * Whether the host is at this port. A switch that is still booting may flood its frames back in elsewhere, so a host
   * counts as moved only once its old port has stopped being a working edge port.
   */
  private locate(host: Host): boolean {
    const before = this.hosts.get(host.ip);
    const isAt = (port: SwitchPort) => portKey(port) === portKey(host.at);
    if (before && isAt(before.at) && before.mac === host.mac) return true;
    const edge = this.edgePorts();
    const stays = before && !isAt(before.at) && edge.some((port) => portKey(port) === portKey(before.at));
    if (stays || !edge.some(isAt)) return false;
    this.hosts.set(host.ip, host);
    this.leadership.log({ event: 'milestone', name: 'host-found', switch: host.at.switch, value: host.at.port });
    void this.leadership.remember(HOST_FOLDER, host.ip, host).then(() => this.leadership.replan());
    return true;
  }

  private edgePorts(): SwitchPort[] {
    const view = this.leadership.view();
    const rolesOf = portRoles(view);
    return view.switches.flatMap((node) => {
      const { inactive, trunk } = rolesOf(node);
      const working = this.leadership.workingPorts(node.id);
      return inactive
        .filter((port) => working.includes(port) && !trunk.includes(port))
        .map((port) => ({ switch: node.id, port }));
    });
  }

  /** Flows that appear while one batch is on its way make up the next. */
  private async install(): Promise<void> {
    const { leadership } = this;
    this.installing = true;
    while (this.waiting.length > 0) {
      const batch = this.waiting.splice(0, FLOWS_PER_BATCH);
      const flows = batch.map(({ flow }) => flow);
      await leadership.remember(FLOW_FOLDER, String(this.batches++), flows);
      for (const flow of flows) this.paths.add(flow);
      await leadership.replan();
      for (const { flow, frame } of batch) {
        const receiver = this.hosts.get(flow.destination);
        if (receiver) leadership.packetOut(receiver.at, frame);
      }
    }
    this.installing = false;
  }
}

export const forwarding: StartApplication = (leadership, { forwarding: asked }) =>
  asked && new Forwarding(leadership, asked.subnet, asked.recovery);

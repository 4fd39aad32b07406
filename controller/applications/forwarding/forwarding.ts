import type { DataRecovery } from '../../../protocols/data-plane.js';
import { decodeEthernet, EtherType } from '../../../protocols/ethernet.js';
import { decodeIpv4 } from '../../../protocols/ipv4.js';
import type { Leadership, PacketIn } from '../../../schemes/leadership.js';
import type { NetworkView } from '../../../schemes/network-view.js';
import { Cookie, type Plan } from '../../../schemes/plan.js';
import type { Application, StartApplication } from '../application.js';
import { DataPaths } from './data-paths.js';
import { type Flow, flowKey, flowOf } from './flow.js';
import { HostDirectory } from './host-directory.js';

const FLOW_FOLDER = 'flows';
/** Keeps one entry of the store far below etcd's limit on a request. */
const FLOWS_PER_BATCH = 2000;
/** So many packets of a new flow are delivered by the leader. Some are still on their way to it when the path stands. */
const EARLY_PACKETS = { most: 16, lateMs: 1000 };

/** A flow whose packets the leader delivers. `held` is absent once its path stands. */
interface NewFlow {
  readonly flow: Flow;
  held?: Buffer[];
  packets: number;
}

/** Finds hosts by their ARP, and sets up a path for each flow whose first packet a switch reports. */
class Forwarding implements Application {
  private readonly directory: HostDirectory;
  private readonly paths: DataPaths;
  private readonly known = new Set<string>();
  private readonly young = new Map<string, NewFlow>();
  private readonly waiting: NewFlow[] = [];
  private batches: number;
  private installing = false;

  constructor(
    private readonly leadership: Leadership,
    subnets: readonly string[],
    recovery: DataRecovery,
  ) {
    this.directory = new HostDirectory(leadership);
    this.paths = new DataPaths(subnets, recovery);
    const stored = leadership.recall<Flow[]>(FLOW_FOLDER);
    this.batches = stored.size;
    for (const flow of [...stored.values()].flat()) {
      this.known.add(flowKey(flow));
      this.paths.add(flow);
    }
  }

  plan(view: NetworkView, plan: Plan): void {
    this.paths.plan(view, this.directory.hosts, plan);
  }

  busy(): boolean {
    return this.installing;
  }

  onPacketIn({ at, cookie, frame }: PacketIn): void {
    const ethernet = cookie === Cookie.data ? decodeEthernet(frame) : undefined;
    if (ethernet?.etherType === EtherType.arp) this.directory.takeArp(at, ethernet.payload);
    const packet = ethernet?.etherType === EtherType.ipv4 ? decodeIpv4(ethernet.payload) : undefined;
    if (!packet || !this.directory.hosts.has(packet.destination)) return;
    const flow = flowOf(packet);
    const young = this.young.get(flowKey(flow));
    if (young && ++young.packets <= EARLY_PACKETS.most && !young.held?.push(frame)) this.deliver(flow, frame);
    if (this.known.has(flowKey(flow))) return;
    const fresh = { flow, held: [frame], packets: 1 };
    this.known.add(flowKey(flow));
    this.young.set(flowKey(flow), fresh);
    this.waiting.push(fresh);
    if (!this.installing) void this.install();
  }

  private deliver({ destination }: Flow, frame: Buffer): void {
    const receiver = this.directory.hosts.get(destination);
    if (receiver) this.leadership.packetOut(receiver.at, frame);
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
      for (const young of batch) {
        for (const frame of young.held ?? []) this.deliver(young.flow, frame);
        young.held = undefined;
      }
      setTimeout(() => {
        for (const flow of flows) this.young.delete(flowKey(flow));
      }, EARLY_PACKETS.lateMs).unref();
    }
    this.installing = false;
  }
}

export const forwarding: StartApplication = (leadership, { forwarding: asked }) =>
  asked && new Forwarding(leadership, asked.subnets, asked.recovery);

import { LOAD_FRAME_BYTES } from '../../../protocols/data-plane.js';
import { seededRandom } from '../../../topologies/random.js';
import { mean, rounded, total } from '../../results/figures.js';
import type { Result } from '../../results/result.js';
import { loadedLinks, type TrafficSettings } from '../../scenario/keys/traffic-keys.js';
import type { Change } from '../../scenario/scenario.js';
import { RunFailure } from '../../testbed/outcomes.js';
import type { Wiring } from '../../testbed/wiring.js';
import type { EventMeter, Workload } from '../../testbed/workload.js';
import { DataProbes } from './data-probes.js';
import { checkDelivery, within } from './delivery-check.js';
import { bySender, carries, type Flow, type Flows, nameOf, planFlows, type TrafficContext, targetOf } from './flows.js';
import { Hosts } from './hosts.js';
import { LinkLoad } from './link-load.js';

/** Every flow sends this much, which keeps it in the switches' caches: they drop a flow after ten idle seconds. */
const TRICKLE = { perSecond: 0.2, frameBytes: 60 };
/** Queues fill within this time, and the counters that give the achieved load need about as long. */
const WARM_UP_MS = 500;
/** A new flow repeats its first packet, in case a switch without a session has dropped it. */
const FIRST_PACKET_INTERVAL_MS = 250;
/** Below this share of what was asked for, the host did not keep up. */
const KEPT_UP = 0.9;

/** Hosts, their flows and the load. All start once the network has converged, and run until the lab is taken down. */
class DataTraffic implements Workload {
  private readonly hosts: Hosts;
  private readonly flows: Flows;
  private readonly linkLoad: LinkLoad;
  private readonly random: () => number;
  private readonly setupTimes: number[] = [];
  private startedAt: number | undefined;

  constructor(
    private readonly context: TrafficContext,
    private readonly traffic: TrafficSettings,
  ) {
    const { topology, links, seed } = context.scenario;
    // A stream of its own, beside those of the DHCP phases and the campaigns.
    this.random = seededRandom(seed + 2);
    this.hosts = new Hosts(
      context,
      traffic.hosts.flatMap((name) => context.wiring.hosts.find((host) => host.switch === name) ?? []),
    );
    this.flows = planFlows(this.hosts.all, topology, { traffic, links }, this.random);
    this.linkLoad = new LinkLoad(context, loadedLinks(links, topology.links, traffic.hosts));
  }

  async start(): Promise<void> {
    const { context, hosts } = this;
    const { standing, timed, ports } = this.flows;
    const deadline = context.lab.now() + context.scenario.timeoutMs;
    const failure = "The hosts' flows were not set up";
    const reachable = () => standing.filter(carries(context));
    await hosts.start(ports);
    // The controller delivers a flow's first packet itself, so only the second call shows that the paths work.
    await checkDelivery(context, hosts, reachable, deadline, failure);
    await context.converged(deadline, failure);
    await checkDelivery(context, hosts, reachable, deadline, failure);
    for (const [host, own] of bySender(standing))
      await hosts.pinNeighbours(host, [...new Set(own.map(({ to }) => to))]);

    this.offer();
    this.startedAt = context.lab.now();
    await this.linkLoad.start();
    if (this.traffic.load > 0) await context.waiter.pause(WARM_UP_MS);
    for (const flow of timed.filter(carries(context))) this.setupTimes.push(await this.timeSetup(flow));
    await context.converged(context.lab.now() + context.scenario.timeoutMs, 'The network did not settle under load');
  }

  async meter(changes: readonly Change[], after: Wiring): Promise<EventMeter | undefined> {
    if (this.startedAt === undefined) return undefined;
    return DataProbes.start(this.context, this.hosts, this.flows.standing, { changes, after });
  }

  async changed(change: Change): Promise<void> {
    this.linkLoad.changed(change);
  }

  async finish(result: Result): Promise<void> {
    if (this.startedAt === undefined) return;
    const { hosts, traffic } = this;
    const { cpuBusy, note } = await this.context.lab.clock.hostLoadSince(this.startedAt, traffic);
    const achievedLoad = await this.linkLoad.achieved();
    for (const host of hosts.all) hosts.tell(host, { order: 'rest' });
    const sent = total((await hosts.reports()).map(({ offered }) => offered)) ?? 0;
    const received = total((await hosts.reports()).map((report) => report.received)) ?? 0;
    const fellShort = achievedLoad !== null && achievedLoad < KEPT_UP * traffic.load;

    Object.assign(result.metrics, { flowSetupMs: mean(this.setupTimes), achievedLoad });
    result.traffic = {
      hosts: hosts.all.map(({ name, ip, switch: at }) => ({ name, switch: at, ip })),
      flowSetupMs: this.setupTimes,
      sent,
      received,
      cpuBusy,
      saturated: note !== undefined,
    };
    if (note) result.notes.push(note);
    if (fellShort)
      result.notes.push(
        `Quote achievedLoad as this run's load. A load of ${traffic.load} was asked for, but only ${achievedLoad} reached the links.`,
      );
  }

  private offer(): void {
    const offer = (flows: readonly Flow[], framesPerSecond: number, frameBytes: number) => {
      const seed = Math.floor(this.random() * 2 ** 32);
      const stream = { targets: flows.map(targetOf), framesPerSecond, frameBytes, seed };
      if (flows[0]) this.hosts.tell(flows[0].from, { order: 'offer', stream });
    };
    for (const own of bySender(this.flows.standing).values()) {
      const trickling = own.filter(({ loadPerSecond }) => loadPerSecond === 0);
      offer(trickling, TRICKLE.perSecond * trickling.length, TRICKLE.frameBytes);
      for (const flow of own) if (flow.loadPerSecond > 0) offer([flow], flow.loadPerSecond, LOAD_FRAME_BYTES);
    }
  }

  /** From a new flow's first packet to the first that arrives, which the controller holds until the path is confirmed. */
  private async timeSetup(flow: Flow): Promise<number> {
    const { context, hosts } = this;
    const { timeoutMs } = context.scenario;
    const trace = hosts.send(flow.from, { targets: [targetOf(flow)], intervalMs: FIRST_PACKET_INTERVAL_MS });
    const arrived = await within(context, timeoutMs, () => trace.sentAtMs.length > 0 && trace.firstAnswerAtMs.size > 0);
    hosts.tell(flow.from, { order: 'end', mark: trace.mark });
    hosts.forget(trace);
    if (!arrived) throw new RunFailure(`The new flow ${nameOf(flow)} was not set up within ${timeoutMs / 1000} s.`);
    return rounded(Math.min(...trace.firstAnswerAtMs.values()) - Math.min(...trace.sentAtMs));
  }
}

export const dataTraffic = (context: TrafficContext): Workload | undefined =>
  context.scenario.traffic ? new DataTraffic(context, context.scenario.traffic) : undefined;

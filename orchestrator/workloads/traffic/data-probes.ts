import { distances } from '../../../topologies/traversal.js';
import { wiredIndexes } from '../../control-planes/builtin/routes.js';
import { eventLinks } from '../../measuring/probes/event-links.js';
import type { ComingEvent } from '../../measuring/probes/fault-probes.js';
import { ChanceOfLoss, inFlightMs, probesPerSecond } from '../../measuring/probes/link-effects.js';
import { measurePair } from '../../measuring/probes/outcome.js';
import { largest, rounded } from '../../results/figures.js';
import type { EventResult } from '../../results/result.js';
import type { Wiring } from '../../testbed/wiring.js';
import type { EventMeter } from '../../testbed/workload.js';
import { congestionMs } from './congestion.js';
import { checkDelivery, within } from './delivery-check.js';
import { carries, type Flow, nameOf, type TrafficContext, targetOf } from './flows.js';
import type { Hosts, Trace } from './hosts.js';

const FLOWS_PROBED = 4;
const INTERVAL_MS = 2;
const FIRST_ARRIVAL_MS = 5000;

interface RankedFlow {
  readonly flow: Flow;
  /** The longer of its working path and its shortest one after the event. */
  readonly hops: number;
}

interface Probed extends RankedFlow {
  /** Passes the links' queues by, so it is lost only where there is no path. */
  readonly trace: Trace;
  /** Waits in the queues as the flow's own frames do. Only where a link has a bandwidth, and so a queue. */
  readonly queued?: Trace;
}

/** The flows whose working path an event disturbs, and those that it hits hardest and leaves a way. */
function rank(context: TrafficContext, flows: readonly Flow[], { changes, after }: ComingEvent) {
  const { wiring, state } = context;
  const { undisturbed, ends } = eventLinks(changes, wiring, after);
  const paths = new Map<string, number[]>(
    [...(state?.lastSettled.values() ?? [])].flatMap(({ links, dataRoutes = [] }) => {
      const toWired = wiredIndexes(wiring, links);
      return dataRoutes.map(({ from, to, path }) => [`${from} ${to}`, toWired(path)] as const);
    }),
  );
  const pairOf = ({ from, to }: Flow) => `${from.ip} ${to.ip}`;
  const isBroken = (flow: Flow) => paths.get(pairOf(flow))?.some((index) => !undisturbed.has(index)) ?? true;
  const graph = after.workingGraph();
  const homes = new Set(flows.flatMap(({ from, to }) => [from.switch, to.switch]));
  const hopsFrom = new Map(graph.switches.flatMap((name) => (homes.has(name) ? [[name, distances(graph, name)]] : [])));
  const hops = (one: string, other: string) => hopsFrom.get(one)?.get(other) ?? graph.switches.length;
  const before = wiring.workingGraph();
  const hopsBefore = new Map(
    before.switches.flatMap((name) => (homes.has(name) ? [[name, distances(before, name)]] : [])),
  );
  // Where no controller has told a flow's path, it is taken to be any of the shortest.
  const mayCross = ({ from, to }: Flow) => {
    const [near, far] = [hopsBefore.get(from.switch), hopsBefore.get(to.switch)];
    return (
      ends.filter((end) => (near?.get(end) ?? Infinity) + (far?.get(end) ?? Infinity) === near?.get(to.switch)).length >
      1
    );
  };
  const nearness = (name: string) => Math.min(graph.switches.length, ...ends.map((end) => hops(name, end)));

  // A pair's last flow is the last to be rewritten.
  const scored = [...new Map(flows.map((flow) => [pairOf(flow), flow])).values()].map((flow) => {
    const [working, shortest] = [paths.get(pairOf(flow))?.length ?? 0, hops(flow.from.switch, flow.to.switch)];
    const isHit = paths.has(pairOf(flow)) ? isBroken(flow) : mayCross(flow);
    const score = isHit ? working + shortest : -nearness(flow.from.switch) - nearness(flow.to.switch);
    return { flow, hops: Math.max(working, shortest), score };
  });
  const [carriedBefore, carriedAfter] = [carries(context), carries(context, after)];
  const lasting = scored.filter(({ flow }) => carriedBefore(flow) && carriedAfter(flow));
  return { isBroken, chosen: lasting.sort((one, other) => other.score - one.score).slice(0, FLOWS_PROBED) };
}

/** The flows that would be probed during this event. */
export function hardestHit(context: TrafficContext, flows: readonly Flow[], event: ComingEvent): Flow[] {
  return rank(context, flows, event).chosen.map(({ flow }) => flow);
}

const tracesOf = ({ trace, queued }: Probed) => (queued ? [trace, queued] : [trace]);

/** Within half the allowance of the control probes. */
function intervalFor(chosen: readonly RankedFlow[], crossingsPerSecond: number): number {
  const crossings = chosen.reduce((sum, { hops }) => sum + hops + 1, 0);
  return Math.max(INTERVAL_MS, Math.ceil((2000 * crossings) / crossingsPerSecond));
}

/** Times the outage of the flows that an event hits hardest, and checks that all which it hit deliver again. */
export class DataProbes implements EventMeter {
  private constructor(
    private readonly context: TrafficContext,
    private readonly hosts: Hosts,
    private readonly wirings: readonly Wiring[],
    private readonly probed: readonly Probed[],
    private readonly affected: readonly Flow[],
    private readonly intervalMs: number,
  ) {}

  static async start(
    context: TrafficContext,
    hosts: Hosts,
    flows: readonly Flow[],
    event: ComingEvent,
  ): Promise<DataProbes> {
    const { lab, wiring } = context;
    const wirings = [wiring.copy(), event.after, wiring];
    const carriedBefore = carries(context);
    const { isBroken, chosen } = rank(context, flows, event);
    const intervalMs = intervalFor(chosen, lab.clock.probeCrossingsPerSecond);
    const withinBandwidthMs = Math.ceil((2000 * chosen.length) / probesPerSecond(wirings));
    const queuedIntervalMs = Math.max(2 * intervalMs, withinBandwidthMs);
    const hasQueues = probesPerSecond(wirings) < Infinity;
    const probed = chosen.map(({ flow, hops }) => ({
      flow,
      hops,
      trace: hosts.send(flow.from, { targets: [targetOf(flow)], intervalMs, pastQueues: true }),
      queued: hasQueues
        ? hosts.send(flow.from, { targets: [targetOf(flow)], intervalMs: queuedIntervalMs })
        : undefined,
    }));
    // One that never arrives is not waited for: it will show as an outage, or fail the delivery check.
    await within(context, FIRST_ARRIVAL_MS, () =>
      probed.flatMap(tracesOf).every(({ firstAnswerAtMs }) => firstAnswerAtMs.size > 0),
    );
    const isProbed = (flow: Flow) => chosen.some((each) => each.flow === flow);
    const affected = flows.filter((flow) => isBroken(flow) || !carriedBefore(flow) || isProbed(flow));
    return new DataProbes(context, hosts, wirings, probed, affected, intervalMs);
  }

  recovered(deadline: number, failure: string): Promise<void> {
    const { context } = this;
    return checkDelivery(context, this.hosts, () => this.affected.filter(carries(context)), deadline, failure);
  }

  async stop(): Promise<Pick<EventResult, 'dataOutageMs' | 'dataCongestionMs' | 'dataProbes'>> {
    const { context, hosts, probed, wirings } = this;
    for (const each of probed)
      for (const { mark } of tracesOf(each)) hosts.tell(each.flow.from, { order: 'end', mark });
    await hosts.reports(probed.map(({ flow }) => flow.from));
    const lastHasArrived = (trace: Trace) => trace.firstAnswerAtMs.has(trace.sentAtMs.length - 1);
    const patienceMs = inFlightMs(wirings, context.scenario.traffic);
    // A run that has been stopped waits for nothing, and keeps its figures.
    await within(context, patienceMs, () => probed.flatMap(tracesOf).every(lastHasArrived)).catch(() => {});
    for (const trace of probed.flatMap(tracesOf)) hosts.forget(trace);
    const [isCarried, chance] = [carries(context), new ChanceOfLoss(wirings)];
    const gaps = probed
      .filter(({ flow }) => isCarried(flow))
      .map(({ flow, hops, trace, queued }) => ({
        outage: rounded(measurePair(nameOf(flow), trace, chance.onAnyWay(hops)).outageMs),
        congestion: queued ? rounded(congestionMs(queued, trace, chance.onAnyWay(hops))) : null,
      }));
    return {
      dataOutageMs: largest(gaps.map(({ outage }) => outage)),
      dataCongestionMs: largest(gaps.map(({ congestion }) => congestion)),
      dataProbes: { intervalMs: this.intervalMs },
    };
  }
}

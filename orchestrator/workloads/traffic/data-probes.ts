import { distances } from '../../../topologies/traversal.js';
import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { wiredIndexes } from '../../control-planes/builtin/routes.js';
import { measurePair } from '../../probes/outcome.js';
import type { EventResult } from '../../results/result.js';
import { largest, rounded } from '../../run/figures.js';
import type { Wiring } from '../../run/wiring.js';
import type { EventMeter } from '../../run/workload.js';
import { carries, type Flow, nameOf, targetOf } from './flows.js';
import type { Hosts, Trace } from './hosts.js';
import { probeIntervalOn } from './link-capacity.js';
import { rollCall, within } from './roll-call.js';

/** Protection is over in a few intervals, and alike for all flows. Restoration reaches one flow after another. */
const FLOWS_PROBED = { protection: 1, restoration: 4 } as const;
const INTERVAL_MS = 4;
const FIRST_ARRIVAL_MS = 5000;
/** A probe that has been on its way for this long is lost. */
const IN_FLIGHT_MS = 1000;

interface Probed {
  readonly flow: Flow;
  readonly trace: Trace;
}

/** The flows whose working path a change breaks, and the one flow of each pair of hosts that it should hit hardest. */
function rank({ wiring, state }: BuiltinContext, flows: readonly Flow[], after: Wiring) {
  const [worked, works] = [wiring, after].map((each) => new Set(each.workingLinks().map(({ index }) => index)));
  const paths = new Map<string, number[]>(
    [...state.lastSettled.values()].flatMap(({ links, dataRoutes = [] }) => {
      const toWired = wiredIndexes(wiring, links);
      return dataRoutes.map(({ from, to, path }) => [`${from} ${to}`, toWired(path)] as const);
    }),
  );
  const pairOf = ({ from, to }: Flow) => `${from.ip} ${to.ip}`;
  const isBroken = (flow: Flow) => paths.get(pairOf(flow))?.some((index) => !works?.has(index)) ?? true;
  const graph = after.workingGraph();
  const hopsFrom = new Map(graph.switches.map((name) => [name, distances(graph, name)]));
  const hops = (one: string, other: string) => hopsFrom.get(one)?.get(other) ?? graph.switches.length;
  const changed = after.links
    .filter(({ index }) => worked?.has(index) !== works?.has(index))
    .flatMap(({ ends }) => ends);
  const nearness = (name: string) => Math.min(graph.switches.length, ...changed.map((end) => hops(name, end)));

  // A pair's last flow is the last to be rewritten.
  const scored = [...new Map(flows.map((flow) => [pairOf(flow), flow])).values()].map((flow) => ({
    flow,
    score: isBroken(flow)
      ? (paths.get(pairOf(flow))?.length ?? 0) + hops(flow.from.switch, flow.to.switch)
      : -nearness(flow.from.switch) - nearness(flow.to.switch),
  }));
  return { isBroken, hardest: scored.sort((one, other) => other.score - one.score).map(({ flow }) => flow) };
}

/** Times the outage of the few flows that an event hits hardest, and checks that all which it hit deliver again. */
export class DataProbes implements EventMeter {
  private constructor(
    private readonly context: BuiltinContext,
    private readonly hosts: Hosts,
    private readonly probed: readonly Probed[],
    private readonly affected: readonly Flow[],
  ) {}

  static async start(
    context: BuiltinContext,
    hosts: Hosts,
    flows: readonly Flow[],
    after: Wiring,
  ): Promise<DataProbes> {
    const { scenario, wiring } = context;
    const [carriedBefore, carriedAfter] = [carries(wiring), carries(after)];
    const { isBroken, hardest } = rank(context, flows, after);
    const count = FLOWS_PROBED[scenario.traffic?.recovery ?? 'restoration'];
    const chosen = hardest.filter((flow) => carriedBefore(flow) && carriedAfter(flow)).slice(0, count);
    const intervalMs = Math.max(INTERVAL_MS, probeIntervalOn(scenario, chosen.length));
    const probed = chosen.map((flow) => ({
      flow,
      trace: hosts.send(flow.from, { targets: [targetOf(flow)], intervalMs }),
    }));
    // One that never arrives is not waited for: it will show as an outage, or fail the roll call.
    await within(context, FIRST_ARRIVAL_MS, () => probed.every(({ trace }) => trace.firstAnswerAtMs.size > 0));
    const affected = flows.filter((flow) => isBroken(flow) || !carriedBefore(flow) || chosen.includes(flow));
    return new DataProbes(context, hosts, probed, affected);
  }

  recovered(deadline: number, failure: string): Promise<void> {
    const { context } = this;
    return rollCall(context, this.hosts, () => this.affected.filter(carries(context.wiring)), deadline, failure);
  }

  async stop(): Promise<Pick<EventResult, 'dataOutageMs'>> {
    const { context, hosts, probed } = this;
    for (const { flow, trace } of probed) hosts.tell(flow.from, { order: 'end', mark: trace.mark });
    await hosts.reports(probed.map(({ flow }) => flow.from));
    const lastHasArrived = ({ trace }: Probed) => trace.firstAnswerAtMs.has(trace.sentAtMs.length - 1);
    // A run that has been stopped waits for nothing, and keeps its figures.
    await within(context, IN_FLIGHT_MS, () => probed.every(lastHasArrived)).catch(() => {});
    for (const { trace } of probed) hosts.forget(trace);
    const isCarried = carries(context.wiring);
    const outages = probed
      .filter(({ flow }) => isCarried(flow))
      .map(({ flow, trace }) => rounded(measurePair(nameOf(flow), trace).outageMs));
    return { dataOutageMs: largest(outages) };
  }
}

import { ControlPort } from '../../../protocols/control-plane.js';
import { distances } from '../../../topologies/traversal.js';
import { largest, rounded, total } from '../../results/figures.js';
import type { EventResult } from '../../results/result.js';
import type { Change } from '../../scenario/scenario.js';
import type { RunContext } from '../../testbed/context.js';
import type { Wiring } from '../../testbed/wiring.js';
import type { EventMeter } from '../../testbed/workload.js';
import { listOf } from '../../wording.js';
import { ControlProbes, type ProbePair } from './control-probes.js';
import { eventLinks } from './event-links.js';
import { ChanceOfLoss, inFlightMs, probesPerSecond, thereAndBack } from './link-effects.js';
import { decisive, measurePair, type PairOutcome } from './outcome.js';
import { type ControlPair, chooseProbes, nameOf, rankPairs, type Tier } from './probe-choice.js';

/** A pair that has not answered by then, beside the links' delay, is left out: the event cannot be blamed for it. */
const FIRST_ANSWER_MS = 2500;

export type ProbeContext = Pick<RunContext, 'lab' | 'scenario' | 'wiring' | 'waiter' | 'changedAt'>;

/** An event that is about to happen. */
export interface ComingEvent {
  readonly changes: readonly Change[];
  readonly after: Wiring;
}

/** A switch's probes go to the controller's OpenFlow port, and a controller's to its peer's Raft port. */
export function probePairs(wiring: Wiring, { pairs, intervalMs }: Tier, openflowPort: number): ProbePair[] {
  const controllers = new Map(wiring.controllers.map((controller) => [controller.name, controller]));
  return pairs.map((pair) => {
    const target = controllers.get(pair.to);
    if (!target) throw new Error(`there is no controller ${pair.to}`);
    const ofSwitch = wiring.management ? 'eth0' : 'br0';
    const [device, tcpPort] = controllers.has(pair.from) ? ['eth0', ControlPort.raft] : [ofSwitch, openflowPort];
    const { mac, ip } = target;
    return { name: nameOf(pair), source: { node: pair.from, device }, target: { mac, ip, tcpPort }, intervalMs };
  });
}

/** The links on a shortest way between a node and a controller. */
export function hopsIn(wiring: Wiring): (from: string, to: string) => number {
  if (wiring.management) return () => 0;
  const graph = wiring.workingGraph();
  const homes = new Map(wiring.controllers.map(({ name, at }) => [name, at.node]));
  const running = [...homes].filter(([, home]) => !wiring.off.has(home));
  const hops = new Map(running.map(([name, home]) => [name, distances(graph, home)]));
  return (from, to) => hops.get(to)?.get(homes.get(from) ?? from) ?? 0;
}

/** Packet probes on the control paths during one event. */
export class FaultProbes implements EventMeter {
  private readonly wirings: readonly Wiring[];
  private readonly lasting: ReadonlySet<number>;
  private readonly hopsAfter: (from: string, to: string) => number;
  private readonly tiers: { readonly fine: Tier; readonly coarse: Tier };
  private measured: readonly ControlPair[];
  private probes: ControlProbes | undefined;
  private known: { readonly changedAt: number; readonly survivors: ControlPair[] } | undefined;

  private constructor(
    private readonly context: ProbeContext,
    private readonly possible: readonly ControlPair[],
    { changes, after }: ComingEvent,
  ) {
    const { wiring, lab } = context;
    const event = eventLinks(changes, wiring, after);
    // The live one is among them, since a timed event may set a link meanwhile.
    this.wirings = [wiring.copy(), after, wiring];
    this.lasting = event.lasting;
    this.hopsAfter = hopsIn(after);
    const switches = new Set(wiring.switches);
    const allowance = { crossings: lab.clock.probeCrossingsPerSecond, probes: probesPerSecond(this.wirings) };
    this.tiers = chooseProbes(rankPairs(possible, wiring, event), (name) => switches.has(name), allowance);
    this.measured = [...this.tiers.fine.pairs, ...this.tiers.coarse.pairs];
  }

  /** Probes those of the pairs that the event leaves connected. Undefined if there is none. */
  static async start(
    context: ProbeContext,
    pairs: readonly ControlPair[],
    event: ComingEvent,
    openflowPort: number,
  ): Promise<FaultProbes | undefined> {
    const [connectedBefore, connectedAfter] = [context.wiring.connectivity(), event.after.connectivity()];
    const possible = pairs.filter(({ from, to }) => connectedBefore(from, to) && connectedAfter(from, to));
    if (possible.length === 0) return undefined;
    const meter = new FaultProbes(context, possible, event);
    await meter.begin(openflowPort);
    return meter;
  }

  /** Waits until every pair answers again. `failure` opens the reason if one never does. */
  async recovered(deadline: number, failure: string): Promise<void> {
    const { waiter, lab } = this.context;
    const since = lab.now();
    await waiter.until(
      () => {
        const unanswered = new Set(this.probes?.silentSince(since));
        const silent = this.survivors()
          .map(nameOf)
          .filter((name) => unanswered.has(name));
        return silent.length > 0 ? listOf(silent) : undefined;
      },
      deadline - lab.now(),
      (silent) => `${failure}: probes on the control paths go unanswered: ${silent}.`,
    );
  }

  async stop(): Promise<Pick<EventResult, 'outageMs' | 'lostProbes' | 'probes'>> {
    const { probes, tiers } = this;
    const surviving = new Set(this.survivors());
    await probes?.stop(this.context.waiter.stopped ? 0 : inFlightMs(this.wirings, this.context.scenario.traffic));
    const traces = new Map(probes?.traces.flatMap((trace) => (probes.lasted(trace) ? [[trace.pair.name, trace]] : [])));
    const chanceOfLoss = this.chanceOfLoss();
    const outcomesOf = ({ pairs }: Tier) =>
      pairs.flatMap((pair): PairOutcome[] => {
        const trace = surviving.has(pair) ? traces.get(nameOf(pair)) : undefined;
        return trace ? [measurePair(nameOf(pair), trace, chanceOfLoss(pair))] : [];
      });
    const [fine, coarse] = [outcomesOf(tiers.fine), outcomesOf(tiers.coarse)];
    const all = [...fine, ...coarse];
    const timed = decisive(fine, coarse, tiers.coarse.intervalMs);
    const longest = (key: 'outageMs' | 'longestSilenceMs') => largest(timed.map((outcome) => rounded(outcome[key])));
    const sum = (key: 'sent' | 'lost' | 'lostToImpairment') => total(all.map((outcome) => outcome[key]));
    return {
      outageMs: longest('outageMs'),
      lostProbes: sum('lost'),
      probes: {
        pairs: all.map(({ name }) => name),
        possiblePairs: this.possible.length,
        finePairs: fine.map(({ name }) => name),
        sent: sum('sent') ?? 0,
        intervalMs: tiers.fine.intervalMs,
        coarseIntervalMs: coarse.length > 0 ? tiers.coarse.intervalMs : null,
        longestSilenceMs: longest('longestSilenceMs'),
        lostToImpairment: sum('lostToImpairment') ?? 0,
      },
    };
  }

  private async begin(openflowPort: number): Promise<void> {
    const { lab, wiring, waiter } = this.context;
    const pairs = Object.values(this.tiers).flatMap((tier) => probePairs(wiring, tier, openflowPort));
    const probes = await ControlProbes.start(lab, pairs, () => waiter.poke());
    this.probes = probes;
    const patienceMs = inFlightMs(this.wirings, this.context.scenario.traffic) + FIRST_ANSWER_MS;
    const waiting = () => (probes.silentSince(-Infinity).length > 0 ? 'waiting' : undefined);
    await waiter.until(waiting, patienceMs, String).catch(() => 'those pairs are left out');
    const silent = new Set(probes.silentSince(-Infinity));
    this.measured = this.measured.filter((pair) => !silent.has(nameOf(pair)));
  }

  /** Of a probe or its answer. With one path left, the way may change and need not be the same in both directions. */
  private chanceOfLoss(): (pair: ControlPair) => number {
    const chance = new ChanceOfLoss(this.wirings);
    return ({ from, to, paths, hops }) => {
      const kept = paths.filter((path) => path.every((index) => this.lasting.has(index)));
      const longest = Math.max(hops, this.hopsAfter(from, to), ...paths.map((path) => path.length));
      return thereAndBack(kept.length > 1 ? chance.onBestOf(kept) : chance.onAnyWay(longest));
    };
  }

  /** A timed event may cut a pair apart while another event's probes are running. */
  private survivors(): ControlPair[] {
    const { wiring, changedAt } = this.context;
    if (this.known?.changedAt !== changedAt || changedAt === Infinity) {
      const connected = wiring.connectivity();
      this.known = { changedAt, survivors: this.measured.filter(({ from, to }) => connected(from, to)) };
    }
    return this.known.survivors;
  }
}

import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { milestonesOf } from '../../control-planes/builtin/milestones.js';
import { settledRoutes } from '../../control-planes/builtin/routes.js';
import { type Probing, startProbes } from '../../probes/control-probes.js';
import type { EventResult, RouteResult } from '../../results/result.js';
import { probeIntervalOn } from '../../workloads/traffic/link-capacity.js';
import { largest, rounded, total } from '../figures.js';
import { RunFailure } from '../outcomes.js';
import type { Wiring } from '../wiring.js';
import type { EventMeter } from '../workload.js';
import { chooseProbes, PROTECTION_BUDGET, probePair } from './probe-choice.js';

/** Packet probes on the control paths that one event touches. */
export class FaultProbes implements EventMeter {
  private constructor(
    private readonly context: BuiltinContext,
    private readonly probing: Probing,
    private readonly routes: readonly RouteResult[],
    private readonly intervalMs: number,
  ) {}

  /** Undefined when no pair stays connected. */
  static async start(context: BuiltinContext, after: Wiring): Promise<FaultProbes | undefined> {
    const { wiring, state, lab, scenario } = context;
    // Without a majority, paths that broke earlier have not been replaced.
    const working = new Set(wiring.workingLinks().map(({ index }) => index));
    const intact = settledRoutes(context).filter(
      ({ from, paths }) =>
        paths.some((path) => path.every((index) => working.has(index))) &&
        (!wiring.switches.includes(from) || state.intents.has(wiring.macOf(from))),
    );
    // A backup path carries nothing until it is needed, so it adds neither to a pair's risk nor to its probes' cost.
    const isProtected = scenario.resilience.mode === 'protection';
    const hasBackup = ({ from }: RouteResult) => isProtected && wiring.switches.includes(from);
    const inUse = intact.map((route) => (hasBackup(route) ? { ...route, paths: route.paths.slice(0, 1) } : route));
    const budget = isProtected ? PROTECTION_BUDGET : undefined;
    const { routes, intervalMs: affordableMs } = chooseProbes(inUse, wiring, after, budget);
    if (routes.length === 0) return undefined;
    const intervalMs = Math.max(affordableMs, probeIntervalOn(scenario, routes.length));
    const milestones = milestonesOf(state.history);
    const pairs = routes.map((route) => probePair(route, wiring, (name) => milestones.get(wiring.macOf(name))?.ip));
    return new FaultProbes(context, await startProbes(lab, pairs, intervalMs), routes, intervalMs);
  }

  /** Waits until every pair answers again. `failure` opens the reason if one never does. */
  async recovered(deadline: number, failure: string): Promise<void> {
    const { watch, lab } = this.context;
    let answered = false;
    void this.probing.answering().then(
      () => {
        answered = true;
        watch.poke();
      },
      (error) => watch.stop(new RunFailure(`${failure}: ${error.message}`)),
    );
    await watch.until(
      () =>
        answered || this.survivors().length < this.routes.length
          ? undefined
          : 'probes on the control paths go unanswered',
      deadline - lab.now(),
      (last) => `${failure}: ${last}.`,
    );
  }

  async stop(): Promise<Pick<EventResult, 'outageMs' | 'lostProbes' | 'probes'>> {
    const surviving = this.survivors();
    const outcomes = (await this.probing.stop()).filter(({ name }) => surviving.includes(name));
    const longest = (values: (number | null)[]) =>
      largest(values.map((value) => (value === null ? null : rounded(value))));
    return {
      outageMs: longest(outcomes.map(({ outageMs }) => outageMs)),
      lostProbes: total(outcomes.map(({ lost }) => lost)),
      probes: {
        pairs: surviving,
        sent: total(outcomes.map(({ sent }) => sent)) ?? 0,
        intervalMs: this.intervalMs,
        longestSilenceMs: longest(outcomes.map(({ longestSilenceMs }) => longestSilenceMs)),
      },
    };
  }

  /** A timed event may cut a pair apart while another event's probes are running. */
  private survivors(): string[] {
    const connected = this.context.wiring.connectivity();
    return this.routes.filter(({ from, to }) => connected(from, to)).map(({ from, to }) => `${from}-${to}`);
  }
}

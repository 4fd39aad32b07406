import type { Lab } from '../../lab/lab.js';
import { type ProbePair, Prober, type Trace } from './prober.js';

export type { ProbePair, Trace };

/** For a node to act on a signal and say so, in real time. */
const REPORT_DEADLINE_MS = 5000;

/** Probes control paths in both directions, with one small program on each node that a pair starts at. */
export class ControlProbes {
  private readonly probers = new Map<string, Prober>();
  /** Called whenever a node has reported. */
  private readonly checks = new Set<() => void>();
  private readonly stopObserving: () => void;
  private stopping: Promise<void> | undefined;

  private constructor(
    private readonly lab: Lab,
    pairs: readonly ProbePair[],
    onNews: () => void,
  ) {
    for (const { source } of pairs) {
      if (this.probers.has(source.node)) continue;
      const own = pairs.filter((pair) => pair.source.node === source.node);
      this.probers.set(source.node, new Prober(lab, source, own));
    }
    this.stopObserving = lab.observe({
      booted: async (node) => this.abandon(node),
      printed: (node, line) => {
        if (!this.probers.get(node)?.take(line)) return;
        for (const check of this.checks) check();
        onNews();
      },
    });
  }

  /** Resolves when every node is sending. */
  static async start(lab: Lab, pairs: readonly ProbePair[], onNews = () => {}): Promise<ControlProbes> {
    const probes = new ControlProbes(lab, pairs, onNews);
    // Every start must have settled before a failure is reported, or `stop` would miss the late ones.
    const starts = await Promise.allSettled([...probes.probers.values()].map((prober) => prober.start()));
    const failed = starts.find((start) => start.status === 'rejected');
    await probes.untilNoneIs('starting');
    if (!failed) return probes;
    await probes.stop(0);
    throw failed.reason;
  }

  get traces(): Trace[] {
    return [...this.probers.values()].flatMap(({ traces }) => traces);
  }

  /** The pairs that have answered no probe sent after this moment. */
  silentSince(at: number): string[] {
    return this.traces
      .filter(({ sentAtMs, newestAnswered }) => !((sentAtMs[newestAnswered] ?? -Infinity) > at))
      .map(({ pair }) => pair.name);
  }

  /** Whether a pair's node went on probing until it was stopped. */
  lasted({ pair }: Trace): boolean {
    return this.probers.get(pair.source.node)?.state === 'ended';
  }

  /** Each probe that is unanswered gets `inFlightMs` from its sending. Safe to call twice. */
  stop(inFlightMs: number): Promise<void> {
    this.stopping ??= this.finish(inFlightMs);
    return this.stopping;
  }

  private async finish(inFlightMs: number): Promise<void> {
    const probers = [...this.probers.values()];
    // A node without power takes no order.
    await Promise.allSettled(probers.map((prober) => prober.stopSending()));
    await this.untilNoneIs('sending');
    const traces = probers.flatMap(({ state, traces }) => (state === 'stopped' ? traces : []));
    await Promise.all(traces.map((trace) => this.awaitInFlight(trace, inFlightMs)));
    await Promise.allSettled(probers.map((prober) => prober.end()));
    await this.untilNoneIs('stopped');
    this.stopObserving();
  }

  private async awaitInFlight({ sentAtMs, firstAnswerAtMs }: Trace, inFlightMs: number): Promise<void> {
    for (const [number, sentAt] of sentAtMs.entries()) {
      const remainingMs = firstAnswerAtMs.has(number) ? 0 : sentAt + inFlightMs - this.lab.now();
      if (remainingMs > 0) await this.until(() => firstAnswerAtMs.has(number), remainingMs);
    }
  }

  /** After a reboot, the prober's process id may be another program's. */
  private abandon(node: string): void {
    const prober = this.probers.get(node);
    if (prober) prober.state = 'gone';
  }

  private untilNoneIs(state: Prober['state']): Promise<void> {
    const probers = [...this.probers.values()];
    return this.until(
      () => probers.every((prober) => prober.state !== state),
      REPORT_DEADLINE_MS / this.lab.clock.realMs(1),
    );
  }

  /** Resolves when the condition holds or the time is up, also in a run that has been stopped. */
  private until(condition: () => boolean, timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      const done = () => {
        clearTimeout(timer);
        this.checks.delete(check);
        resolve();
      };
      const check = () => condition() && done();
      const timer = setTimeout(done, this.lab.clock.realMs(timeoutMs)).unref();
      this.checks.add(check);
      check();
    });
  }
}

import { createInterface } from 'node:readline';
import { finished } from 'node:stream/promises';
import { PcapStream } from '../../protocols/pcap.js';
import type { Lab, NodeProcess } from '../lab/lab.js';
import { measurePair, type PairOutcome } from './outcome.js';
import { answeredProbe, PROBE_PORTS, type ProbeFlow, type ProbePair } from './probe.js';

export type { PairOutcome, ProbePair };

export interface Probing {
  /**
   * Resolves when each pair has answered a probe sent after this call. It has no deadline, but rejects when that can no
   * longer happen: after `stop`, or when a pair's source or entry switch has lost power.
   */
  answering(): Promise<void>;
  /** Safe to call twice. */
  stop(): Promise<PairOutcome[]>;
}

const FIRST_ANSWER_DEADLINE_MS = 5000;
/** When probing stops, the youngest unanswered probe gets this long. A round trip over 180 switches takes a sixth of it. */
const IN_FLIGHT_MS = 500;

interface Trace {
  readonly flow: ProbeFlow;
  readonly sentAtMs: number[];
  readonly firstAnswerAtMs: Map<number, number>;
  newestAnswered: number;
  /** Why the pair could not be probed to the end. */
  interruption?: string;
}

interface Program {
  readonly process: NodeProcess;
  /** It has exited, and all its output is read. */
  readonly ended: Promise<void>;
}

/** Ports go round, so that a late answer to one probing is not taken for an answer to the next. */
let portsTaken = 0;
const takePort = () => PROBE_PORTS.first + (portsTaken++ % (PROBE_PORTS.last - PROBE_PORTS.first + 1));

const answeredSince = (trace: Trace, sinceMs: number) => (trace.sentAtMs[trace.newestAnswered] ?? -Infinity) > sinceMs;

class ControlProbes implements Probing {
  private readonly traces: Trace[];
  private readonly injectors: Program[] = [];
  private readonly captures: Program[] = [];
  /** Called whenever something was sent, was answered or ended. */
  private readonly watchers = new Set<() => void>();
  private outcomes?: Promise<PairOutcome[]>;

  constructor(
    private readonly lab: Lab,
    pairs: readonly ProbePair[],
  ) {
    this.traces = pairs.map((pair) => ({
      flow: { ...pair, sourcePort: takePort() },
      sentAtMs: [],
      firstAnswerAtMs: new Map(),
      newestAnswered: -1,
    }));
  }

  async start(intervalMs: number): Promise<void> {
    const nodes = new Set(this.traces.map(({ flow }) => flow.source.node));
    const entries = new Set(this.traces.map(({ flow }) => flow.source.entry.switch));
    // Every start must have settled before a failure is reported, or `stop` would miss the late ones.
    const starts = await Promise.allSettled([
      ...[...entries].map((entry) => this.inject(entry, intervalMs)),
      ...[...nodes].map((node) => this.capture(node)),
    ]);
    for (const start of starts) if (start.status === 'rejected') throw start.reason;
    await this.answersSince(0, FIRST_ANSWER_DEADLINE_MS);
  }

  answering(): Promise<void> {
    const answered = this.answersSince(this.lab.now());
    // A caller that gave up waiting need not handle the rejection that `stop` brings.
    answered.catch(() => {});
    return answered;
  }

  stop(): Promise<PairOutcome[]> {
    this.outcomes ??= this.finish();
    this.notify();
    return this.outcomes;
  }

  private async inject(entry: string, intervalMs: number): Promise<void> {
    const traces = this.traces.filter(({ flow }) => flow.source.entry.switch === entry);
    const command = [
      ...this.lab.program('orchestrator/probes/injector.js'),
      String(intervalMs),
      JSON.stringify(traces.map(({ flow }) => flow)),
    ];
    const injector = this.follow(await this.lab.spawn(entry, command), `the injector on ${entry}`, traces);
    this.injectors.push(injector);
    createInterface({ input: injector.process.stdout }).on('line', (line) => {
      for (const trace of traces) trace.sentAtMs.push(Number(line));
      this.notify();
    });
  }

  private async capture(node: string): Promise<void> {
    const traces = this.traces.filter(({ flow }) => flow.source.node === node);
    const device = traces.some(({ flow }) => flow.source.entry.switch === node) ? 'br0' : 'eth0';
    const options = [
      '--immediate-mode',
      '--packet-buffered',
      '--no-promiscuous-mode',
      '--direction=in',
      '-s',
      '128',
      '-Z',
      'root',
    ];
    const filter = `tcp dst portrange ${PROBE_PORTS.first}-${PROBE_PORTS.last}`;
    const command = ['tcpdump', ...options, '-i', device, '-w', '-', filter];
    const capture = this.follow(await this.lab.spawn(node, command), `tcpdump on ${node}`, traces);
    this.captures.push(capture);
    const pcap = new PcapStream();
    capture.process.stdout.on('data', (chunk: Buffer) => {
      for (const { atMs, frame } of pcap.push(chunk)) {
        for (const trace of traces) {
          const number = answeredProbe(trace.flow, frame);
          if (number === undefined || trace.firstAnswerAtMs.has(number)) continue;
          trace.firstAnswerAtMs.set(number, atMs);
          trace.newestAnswered = Math.max(trace.newestAnswered, number);
        }
      }
      this.notify();
    });
  }

  /** Marks the pairs that depend on a program as interrupted if it ends before it is told to. */
  private follow(process: NodeProcess, description: string, traces: readonly Trace[]): Program {
    let complaint = '';
    process.stderr.on('data', (chunk) => {
      complaint += chunk;
    });
    // Writing to a node without power fails, which `exited` reports already.
    process.stdin.on('error', () => {});
    const ended = process.exited.then(async (exitCode) => {
      const early = !this.outcomes;
      await Promise.allSettled([finished(process.stdout), finished(process.stderr)]);
      if (!early) return;
      for (const trace of traces)
        trace.interruption ??= `${description} ended with code ${exitCode}. ${complaint}`.trim();
      this.notify();
    });
    return { process, ended };
  }

  private async answersSince(sinceMs: number, deadlineMs?: number): Promise<void> {
    const silent = () => this.traces.filter((trace) => !answeredSince(trace, sinceMs));
    const hopeless = () => this.outcomes !== undefined || silent().some((trace) => trace.interruption);
    await this.until(() => silent().length === 0 || hopeless(), deadlineMs);
    if (silent().length === 0) return;
    const reasons = silent().map(
      ({ flow, sentAtMs, interruption }) =>
        `${flow.name} (${interruption ?? `${sentAtMs.filter((at) => at > sinceMs).length} sent`})`,
    );
    throw new Error(`No answer to the probes of ${reasons.join(', ')}`);
  }

  private async finish(): Promise<PairOutcome[]> {
    // Asked rather than killed, so that every probe it sent is also on its output.
    for (const { process } of this.injectors) process.stdin.end('\n');
    await Promise.all(this.injectors.map(({ ended }) => ended));
    await Promise.all(this.traces.map((trace) => this.awaitInFlight(trace)));
    await Promise.all(this.captures.map(({ process, ended }) => process.stop().then(() => ended)));
    return this.traces.map((trace) => {
      const outcome = measurePair(trace.flow.name, trace);
      return trace.interruption ? { ...outcome, recovered: false } : outcome;
    });
  }

  private async awaitInFlight({ sentAtMs, firstAnswerAtMs }: Trace): Promise<void> {
    const [firstAnswered = 0] = firstAnswerAtMs.keys();
    for (const [number, sentAt] of sentAtMs.entries()) {
      if (number < firstAnswered || firstAnswerAtMs.has(number)) continue;
      const remainingMs = sentAt + IN_FLIGHT_MS - this.lab.now();
      if (remainingMs > 0) await this.until(() => firstAnswerAtMs.has(number), remainingMs);
    }
  }

  /** Resolves when the condition holds or the time is up. */
  private until(condition: () => boolean, timeoutMs?: number): Promise<void> {
    return new Promise((resolve) => {
      const done = () => {
        clearTimeout(timer);
        this.watchers.delete(check);
        resolve();
      };
      const check = () => condition() && done();
      const timer = timeoutMs === undefined ? undefined : setTimeout(done, timeoutMs);
      this.watchers.add(check);
      check();
    });
  }

  private notify(): void {
    for (const watcher of this.watchers) watcher();
  }
}

/** Probes each pair's control path in both directions. Resolves once every pair has been answered. */
export async function startProbes(lab: Lab, pairs: readonly ProbePair[], intervalMs: number): Promise<Probing> {
  const probes = new ControlProbes(lab, pairs);
  try {
    await probes.start(intervalMs);
  } catch (error) {
    await probes.stop();
    throw error;
  }
  return probes;
}

import type { Lab } from '../../lab/lab.js';
import { quote } from '../../lab/shell.js';

export interface ProbePair {
  readonly name: string;
  /** It sends as its own IP stack would: a switch on `br0`, any other node on `eth0`. */
  readonly source: { readonly node: string; readonly device: string };
  readonly target: { readonly mac: string; readonly ip: string; readonly tcpPort: number };
  readonly intervalMs: number;
}

/** When a pair's probes left and were first answered, by their number. It fills as its node reports. */
export interface Trace {
  readonly pair: ProbePair;
  readonly sentAtMs: number[];
  readonly firstAnswerAtMs: Map<number, number>;
  newestAnswered: number;
}

/** Above Linux's ephemeral ports, so that no probe lands in a real connection. */
const PORTS = { first: 61000, count: 4536 };
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const REPORT = /@meter probes (\d+) (\w+) ?(.*)$/;

let flowsMade = 0;
let probersMade = 0;

/** Ports go round, so that a late answer to one probing is not taken for an answer to the next. */
function flowArgument({ target, intervalMs }: ProbePair, phase: number): string {
  const sourcePort = PORTS.first + (flowsMade++ % PORTS.count);
  return [sourcePort, target.mac, target.ip, target.tcpPort, intervalMs, (phase * intervalMs).toFixed(2)].join(',');
}

/** The lab's end of images/native/send-probes.c, which probes all pairs that start at one node. */
export class Prober {
  /** `gone` when its node has lost power, or never could start it. */
  state: 'starting' | 'sending' | 'stopped' | 'ended' | 'gone' = 'starting';
  readonly traces: readonly Trace[];
  private readonly mark = String(++probersMade);
  private readonly program: string;
  private process = '';
  private startedAt = 0;

  constructor(
    private readonly lab: Lab,
    readonly source: ProbePair['source'],
    pairs: readonly ProbePair[],
  ) {
    this.program = quote(lab.nativeProgram('send-probes'));
    this.traces = pairs.map((pair) => ({ pair, sentAtMs: [], firstAnswerAtMs: new Map(), newestAnswered: -1 }));
  }

  async start(): Promise<void> {
    // The nodes take turns, spread evenly. One node's probes leave together, and so wake a switch once for all.
    const phase = (Number(this.mark) * GOLDEN_RATIO) % 1;
    const flows = this.traces.map(({ pair }) => flowArgument(pair, phase));
    await this.run(`${this.program} ${this.mark} ${this.source.device} ${flows.join(' ')}`);
  }

  async stopSending(): Promise<void> {
    if (this.state === 'sending') await this.run(`kill -s USR1 ${this.process}`);
  }

  async end(): Promise<void> {
    if (this.state === 'sending' || this.state === 'stopped') await this.run(`kill ${this.process}`);
  }

  /** Tells whether the line was this prober's. */
  take(line: string): boolean {
    const [, mark, kind, rest = ''] = REPORT.exec(line) ?? [];
    if (mark !== this.mark || this.state === 'gone') return false;
    const words = rest.split(' ');
    if (kind === 'started') {
      this.state = 'sending';
      this.process = words[0] ?? '';
      this.startedAt = this.lab.clock.fromNodeTimeOfDay(this.source.node, Number(words[1]));
    }
    if (kind === 'saw') for (const word of words) this.takeSighting(word);
    if (kind === 'stopped' || kind === 'ended') this.state = kind;
    return true;
  }

  private takeSighting(word: string): void {
    const [flow = 0, number = 0, at = 0] = word.slice(1).split(':').map(Number);
    const trace = this.traces[flow];
    if (word.startsWith('s')) trace?.sentAtMs.push(this.startedAt + at);
    else if (trace && number < trace.sentAtMs.length && !trace.firstAnswerAtMs.has(number)) {
      trace.firstAnswerAtMs.set(number, this.startedAt + at);
      trace.newestAnswered = Math.max(trace.newestAnswered, number);
    }
  }

  private async run(command: string): Promise<void> {
    try {
      await this.lab.shell(this.source.node, [command]);
    } catch (error) {
      this.state = 'gone';
      throw error;
    }
  }
}

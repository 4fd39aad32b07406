import { createInterface } from 'node:readline';
import type { NodeProcess } from '../../lab/lab.js';
import type { RunContext } from '../../testbed/context.js';
import type { WiredHost } from '../../testbed/wired-hosts.js';
import type { HostOrder, HostReport, Series } from './host-orders.js';

export type Host = Pick<WiredHost, 'name' | 'ip' | 'mac' | 'switch'>;

/** When the packets of one series left and first arrived, by their number. It fills as the hosts report. */
export interface Trace {
  readonly mark: number;
  readonly sentAtMs: number[];
  readonly firstAnswerAtMs: Map<number, number>;
}

interface Program {
  readonly process: NodeProcess;
  readonly awaitingReport: ((report: HostReport | undefined) => void)[];
}

/** The hosts of a lab, and the program that runs on each. */
export class Hosts {
  private readonly programs = new Map<Host, Program>();
  private readonly traces = new Map<number, Trace>();
  private marks = 0;

  constructor(
    private readonly context: RunContext,
    readonly all: readonly Host[],
  ) {}

  /** Resolves when these hosts listen on `ports` flow ports. */
  async start(ports: number, hosts = this.all): Promise<void> {
    const { lab, waiter } = this.context;
    const command = [...lab.program('orchestrator/workloads/traffic/host-program.js'), String(ports)];
    await Promise.all(
      hosts
        .filter((host) => !this.programs.has(host))
        .map(async (host) => {
          const program: Program = { process: await lab.spawn(host.name, command), awaitingReport: [] };
          this.programs.set(host, program);
          let complaint = '';
          program.process.stderr.on('data', (chunk) => (complaint += chunk));
          createInterface({ input: program.process.stdout }).on('line', (line) => {
            // The end of the lab may cut a line short.
            if (line.endsWith('}')) this.take(program, JSON.parse(line));
          });
          void program.process.exited.then((code) => {
            this.programs.delete(host);
            for (const resolve of program.awaitingReport.splice(0)) resolve(undefined);
            waiter.stop(new Error(`the program on ${host.name} ended with code ${code}. ${complaint}`.trim()));
          });
        }),
    );
    await this.reports(hosts);
  }

  /** Keeps a host sending while its switch has no controller to answer ARP. */
  async pinNeighbours(host: Host, peers: readonly Host[]): Promise<void> {
    const commands = peers.map(({ ip, mac }) => `neigh replace ${ip} lladdr ${mac} nud permanent dev eth0\n`);
    const { exitCode, stderr } = await this.context.lab.exec(host.name, ['ip', '-batch', '-'], commands.join(''));
    if (exitCode !== 0) throw new Error(`cannot pin the ARP entries of ${host.name}: ${stderr.trim()}`);
  }

  tell(host: Host, order: HostOrder): void {
    this.programs.get(host)?.process.stdin.write(`${JSON.stringify(order)}\n`);
  }

  send(host: Host, series: Omit<Series, 'mark'>): Trace {
    const trace = { mark: ++this.marks, sentAtMs: [], firstAnswerAtMs: new Map() };
    this.traces.set(trace.mark, trace);
    this.tell(host, { order: 'send', series: { ...series, mark: trace.mark } });
    return trace;
  }

  /** Stops filling a trace. */
  forget({ mark }: Trace): void {
    this.traces.delete(mark);
  }

  /** Once it resolves, the traces hold all that these hosts had seen when it was called. */
  async reports(hosts = this.all): Promise<HostReport[]> {
    const asked = hosts.map(
      (host) =>
        new Promise<HostReport | undefined>((resolve) => {
          if (!this.programs.get(host)?.awaitingReport.push(resolve)) resolve(undefined);
          this.tell(host, { order: 'report' });
        }),
    );
    return (await Promise.all(asked)).filter((report) => report !== undefined);
  }

  private take({ awaitingReport }: Program, report: HostReport): void {
    for (const [mark, , atMs] of report.sent) this.traces.get(mark)?.sentAtMs.push(atMs);
    for (const [mark, number, atMs] of report.arrived) {
      const arrivals = this.traces.get(mark)?.firstAnswerAtMs;
      if (!arrivals?.has(number)) arrivals?.set(number, atMs);
    }
    if (report.asked) awaitingReport.shift()?.(report);
    this.context.waiter.poke();
  }
}

import { createInterface } from 'node:readline';
import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../../../protocols/addresses.js';
import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import type { Cable, LabNode, NodeProcess } from '../../lab/lab.js';
import type { HostOrder, HostReport, Series } from './host-orders.js';

const HOST_NETWORK = '10.20.0.0';
const PREFIX_LENGTH = 16;
export const HOST_SUBNET = `${HOST_NETWORK}/${PREFIX_LENGTH}`;

export interface Host {
  readonly name: string;
  readonly ip: string;
  readonly mac: string;
  readonly switch: string;
}

export function hostsOn(switches: readonly string[]): Host[] {
  return switches.map((name, index) => ({
    name: `H${index + 1}`,
    ip: numberToIp(ipToNumber(HOST_NETWORK) + index + 1),
    mac: numberToMac(macToNumber('02:d0:00:00:00:00') + index + 1),
    switch: name,
  }));
}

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
    private readonly context: BuiltinContext,
    readonly all: readonly Host[],
  ) {}

  async plugIn(): Promise<void> {
    const { lab, wiring } = this.context;
    await lab.add(
      this.all.map(({ name, mac, ip }): LabNode => ({ kind: 'host', name, mac, address: `${ip}/${PREFIX_LENGTH}` })),
      this.all.map((host): Cable => [{ node: host.name, port: 0 }, wiring.nextPort(host.switch)]),
    );
  }

  /** Resolves when every host listens on `ports` flow ports. */
  async start(ports: number): Promise<void> {
    const { lab, waiter } = this.context;
    const command = [...lab.program('orchestrator/workloads/traffic/host-program.js'), String(ports)];
    await Promise.all(
      this.all.map(async (host) => {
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
    await this.reports();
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

import { readFileSync } from 'node:fs';
import { type Agent, output, Port, type UdpSocket } from '../../agent.js';
import { type Adv, encodeIbab, IBAB_PORT, type IbabReply, TEMPORARY_IP } from '../messages.js';
import type { LocalStack } from './client.js';
import { frameOf } from './frames.js';

/** The paper's option Raw: the agent builds the Reply's frame, and the kernel finds the controller by ARP later. */
export class RawStack implements LocalStack {
  private last: Promise<unknown> = Promise.resolve();
  private controller: Adv | undefined;

  constructor(protected readonly agent: Agent) {}

  segmentsHeard(): number {
    const [names = [], values = []] = readFileSync('/proc/net/snmp', 'utf8')
      .split('\n')
      .filter((line) => line.startsWith('Tcp:'))
      .map((line) => line.split(' '));
    return Number(values[names.indexOf('InSegs')]);
  }

  reach(_controller: Adv): void {}

  sendReply(reply: IbabReply, controller: Adv, ttl: number): void {
    this.agent.bridge.packetOut(Port.local, [output(Port.table)], frameOf(reply, { to: controller, ttl }));
  }

  connect(controller: Adv): void {
    const { stack } = this.agent;
    this.controller = controller;
    const onLease = () => {
      if (this.controller === controller) void stack.setControllers(`tcp:${controller.ip}:${controller.openflowPort}`);
    };
    this.inTurn(() => stack.startDhcp(onLease));
  }

  disconnect(): void {
    const { stack, run } = this.agent;
    this.controller = undefined;
    this.inTurn(async () => {
      await Promise.all([stack.setControllers(), stack.stopDhcp()]);
      // Flows cached for an earlier root port last for 10 s, and must not decide what becomes of the next one's Advs.
      const { exitCode, stderr } = await run(['ovs-appctl', 'revalidator/purge']);
      if (exitCode !== 0) throw new Error(`cannot purge the flow cache: ${stderr}`);
    });
  }

  /** A step that fails ends the agent, and with it the run. */
  protected inTurn(step: () => unknown): void {
    this.last = this.last.then(step);
  }
}

/** The paper's option UDP: the kernel sends the Reply, given a temporary address and a static ARP entry. */
export class UdpStack extends RawStack {
  private readonly socket: UdpSocket;

  constructor(agent: Agent) {
    super(agent);
    this.socket = agent.openUdp(IBAB_PORT);
  }

  override reach({ ip, mac }: Adv): void {
    this.inTurn(() => this.agent.stack.setAddress(TEMPORARY_IP, { ip, mac }));
  }

  override sendReply(reply: IbabReply, { ip }: Adv, ttl: number): void {
    this.inTurn(() => this.socket.send(encodeIbab(reply), { ip, port: IBAB_PORT, ttl }));
  }
}

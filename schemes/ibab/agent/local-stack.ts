import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { output, Port } from '../../agent.js';
import { type Adv, encodeIbab, IBAB_PORT, type IbabReply, TEMPORARY_IP } from '../messages.js';
import type { Datapath, LocalStack } from './client.js';
import type { DhcpClient } from './dhcp-client.js';
import { frameOf } from './frames.js';
import type { RunIp } from './ip-commands.js';
import type { SwitchDatabase } from './switch-database.js';

export interface StackParts {
  readonly datapath: Datapath;
  readonly ip: RunIp;
  readonly database: Pick<SwitchDatabase, 'setController'>;
  purgeFlowCache(): Promise<unknown>;
  segmentsHeard(): number;
  loadDhcpClient(onLease: (address: string) => void): DhcpClient;
}

/** The paper's option Raw: the agent builds the Reply's frame, and the kernel finds the controller by ARP later. */
export class RawStack implements LocalStack {
  /** What the bridge's interface holds, in the words of `ip address`. */
  private address: string | undefined;
  private controller: Adv | undefined;
  private dhcp: DhcpClient;
  private last: Promise<unknown>;

  constructor(protected readonly parts: StackParts) {
    this.dhcp = this.loadDhcp();
    // These do nothing but show that all three answer.
    this.last = Promise.all([this.dhcp.loaded, parts.ip(), parts.database.setController()]);
  }

  async idle(): Promise<void> {
    await this.last;
  }

  segmentsHeard(): number {
    return this.parts.segmentsHeard();
  }

  reach(_controller: Adv): void {}

  sendReply(reply: IbabReply, controller: Adv, ttl: number): void {
    this.parts.datapath.packetOut(Port.local, [output(Port.table)], frameOf(reply, { to: controller, ttl }));
  }

  connect(controller: Adv): void {
    // The client repeats a Discover only after a second, so the first must find the rules in place.
    const installed = this.parts.datapath.barrier();
    this.inTurn(async () => {
      await installed;
      this.controller = controller;
      this.dhcp.start();
    });
  }

  disconnect(): void {
    const cleared = this.parts.datapath.barrier();
    this.inTurn(async () => {
      this.controller = undefined;
      this.dhcp.kill();
      await Promise.all([this.parts.database.setController(), this.parts.ip(...this.changeAddress(undefined))]);
      this.dhcp = this.loadDhcp();
      await Promise.all([this.dhcp.loaded, cleared.then(this.parts.purgeFlowCache)]);
    });
  }

  /** A step that fails ends the agent, and with it the run. */
  protected inTurn(step: () => Promise<unknown>): void {
    this.last = this.last.then(step);
  }

  /** The old address goes last, because an interface without any loses its static ARP entries. */
  protected changeAddress(next: string | undefined): string[] {
    const old = this.address;
    this.address = next;
    if (old === next) return [];
    return [...(next ? [`address add ${next} dev br0`] : []), ...(old ? [`address delete ${old} dev br0`] : [])];
  }

  private loadDhcp(): DhcpClient {
    const dhcp = this.parts.loadDhcpClient((address) =>
      this.inTurn(async () => {
        if (this.dhcp !== dhcp || !this.controller) return;
        await this.parts.ip(...this.changeAddress(`${address} broadcast +`));
        await this.parts.database.setController(`tcp:${this.controller.ip}:${this.controller.openflowPort}`);
      }),
    );
    return dhcp;
  }
}

/** The paper's option UDP: the kernel sends the Reply, given a temporary address and a static ARP entry. */
export class UdpStack extends RawStack {
  private readonly socket = createSocket('udp4');

  constructor(parts: StackParts) {
    super(parts);
    this.inTurn(() => once(this.socket.bind(IBAB_PORT), 'listening'));
  }

  override reach({ ip, mac }: Adv): void {
    const installed = this.parts.datapath.barrier();
    this.inTurn(async () => {
      const staticArp = `neighbour replace ${ip} lladdr ${mac} nud permanent dev br0`;
      await this.parts.ip(...this.changeAddress(`${TEMPORARY_IP} peer ${ip}`), staticArp);
      await installed;
    });
  }

  override sendReply(reply: IbabReply, controller: Adv, ttl: number): void {
    this.inTurn(() => {
      this.socket.setTTL(ttl);
      // A Reply that cannot leave is like one that is lost: it is repeated.
      return new Promise((resolve) => this.socket.send(encodeIbab(reply), IBAB_PORT, controller.ip, resolve));
    });
  }
}

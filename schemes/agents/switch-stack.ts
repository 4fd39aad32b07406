import type { SwitchBoot } from '../../protocols/switch-boot.js';
import type { BridgeConnection } from './bridge-connection.js';
import type { IpStack } from './definition.js';
import { type DhcpClient, loadDhcpClient } from './dhcp-client.js';
import { startIp } from './ip-commands.js';
import type { SwitchDatabase } from './switch-database.js';

type Peer = Parameters<IpStack['setAddress']>[1];

/** The IP stack of a real switch. Its programs are started ahead, so that none has to be while the network bootstraps. */
export class SwitchStack implements IpStack {
  private readonly ip = startIp();
  private dhcp: DhcpClient | undefined;
  private onLease: ((ip: string) => void) | undefined;
  /** What the bridge's interface holds, in the words of `ip address`. */
  private address: string | undefined;
  private targets = '';
  private last: Promise<unknown>;

  constructor(
    private readonly boot: Pick<SwitchBoot, 'dhcp' | 'inBandRules'> & { readonly mac: string },
    private readonly bridge: BridgeConnection,
    private readonly database: SwitchDatabase,
  ) {
    if (boot.dhcp === 'agent') this.loadDhcp();
    // These do nothing but show that all three answer.
    this.last = Promise.all([this.dhcp?.loaded, this.ip(), database.transact()]);
  }

  async idle(): Promise<void> {
    await this.last;
  }

  startDhcp(onLease: (ip: string) => void): void {
    void this.inTurn(async () => {
      if (!this.onLease) this.dhcp?.start();
      this.onLease = onLease;
    });
  }

  stopDhcp(): Promise<void> {
    return this.inTurn(async () => {
      this.onLease = undefined;
      this.dhcp?.kill();
      await this.changeAddress(undefined);
      await this.loadDhcp().loaded;
    });
  }

  setAddress(address?: string, peer?: Peer): Promise<void> {
    return this.inTurn(async () => {
      if (!address || !peer) return this.changeAddress(address && `${address} broadcast +`);
      const staticArp = `neighbour replace ${peer.ip} lladdr ${peer.mac} nud permanent dev br0`;
      await this.changeAddress(`${address} peer ${peer.ip}`, staticArp);
    });
  }

  setMac(mac: string): Promise<void> {
    return this.inTurn(() => this.database.setMac(mac, this.boot.mac).then(() => this.bridge.hasMac(mac)));
  }

  setControllers(...targets: string[]): Promise<void> {
    return this.inTurn(async () => {
      if (targets.length > 0 && this.targets === targets.join()) return;
      this.targets = targets.join();
      await this.database.setControllers(targets, this.boot.inBandRules ? 'in-band' : 'out-of-band');
    });
  }

  /**
   * The stack repeats a lost Discover or SYN only after a second, so the first must find the agent's rules in place.
   * A step that fails ends the agent, and with it the run.
   */
  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = Promise.all([this.last, this.bridge.confirmed()]).then(step);
    this.last = done;
    return done;
  }

  /** The old address goes last, because an interface without any loses its static ARP entries. */
  private async changeAddress(next: string | undefined, ...further: string[]): Promise<void> {
    const old = this.address;
    this.address = next;
    const changes = old === next ? [] : [next && `address add ${next} dev br0`, old && `address delete ${old} dev br0`];
    await this.ip(...changes.flatMap((change) => change ?? []), ...further);
  }

  private loadDhcp(): DhcpClient {
    const dhcp = loadDhcpClient((address) => {
      this.last = this.last.then(async () => {
        if (this.dhcp !== dhcp) return;
        await this.changeAddress(`${address} broadcast +`);
        this.onLease?.(address.replace(/\/.*/, ''));
      });
    });
    this.dhcp = dhcp;
    return dhcp;
  }
}

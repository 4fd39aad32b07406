import { ipToNumber, numberToIp } from '../../protocols/addresses.js';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { Lease } from '../../schemes/leadership.js';

/** Which switch has which address. A switch keeps its address for good, so a reboot changes no rule. */
export class LeasePool {
  private readonly committed = new Map<string, Promise<void>>();
  private readonly taken: Set<string>;

  constructor(
    private readonly pool: ControllerConfig['pool'],
    private readonly addresses: Map<string, string>,
    private readonly commit: (lease: Lease) => Promise<void>,
  ) {
    this.taken = new Set(addresses.values());
  }

  all(): Lease[] {
    return [...this.addresses].map(([mac, ip]) => ({ mac, ip }));
  }

  has(mac: string): boolean {
    return this.addresses.has(mac);
  }

  /** The switch's lease, if it has one. Resolves only when the store holds it. */
  async find(mac: string): Promise<Lease | undefined> {
    await this.committed.get(mac);
    const ip = this.addresses.get(mac);
    return ip === undefined ? undefined : { mac, ip };
  }

  /** Gives the switch the lowest address that was never handed out. Undefined when none is left. */
  assign(mac: string): Promise<Lease | undefined> {
    const first = ipToNumber(this.pool.first);
    for (let offset = 0; offset < this.pool.size; offset++) {
      const ip = numberToIp(first + offset);
      if (!this.taken.has(ip)) return this.give(mac, ip);
    }
    return Promise.resolve(undefined);
  }

  isTaken(ip: string): boolean {
    return this.taken.has(ip);
  }

  give(mac: string, ip: string): Promise<Lease | undefined> {
    this.taken.add(ip);
    this.addresses.set(mac, ip);
    this.committed.set(mac, this.commit({ mac, ip }));
    return this.find(mac);
  }
}

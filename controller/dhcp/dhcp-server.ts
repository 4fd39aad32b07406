import { numberToIp } from '../../protocols/addresses.js';
import type { DhcpMessage } from '../../protocols/dhcp.js';
import type { LeaderHooks, Lease } from '../../schemes/leadership.js';
import type { LeasePool } from './lease-pool.js';

const LEASE_SECONDS = 3600;
/** Copies of a request arrive over several paths within this time; a client's own retry takes a second. */
const DUPLICATE_WINDOW_MS = 400;
const NO_ADDRESS = '0.0.0.0';

export interface DhcpSetup {
  readonly serverIp: string;
  /** An offer of any replica is this server's too, since they share the store. */
  readonly replicaIps: readonly string[];
  readonly prefixLength: number;
  readonly leases: LeasePool;
  readonly hooks: Required<Pick<LeaderHooks, 'vendorInfo' | 'checkAddress' | 'onLease'>>;
  send(reply: DhcpMessage, lease: Lease | undefined, broadcast: boolean): Promise<void>;
  warn(message: string): void;
}

/** The leader's DHCP server (RFC 2131). It does no I/O of its own. */
export class DhcpServer {
  private readonly lastHeard = new Map<string, { xid: number; at: number }>();
  private readonly offering = new Set<string>();

  constructor(private readonly setup: DhcpSetup) {}

  async handle(request: DhcpMessage): Promise<void> {
    const forAnother = request.serverId !== undefined && !this.setup.replicaIps.includes(request.serverId);
    if (forAnother || this.isDuplicate(request)) return;
    if (request.type === 'discover') await this.offer(request);
    if (request.type === 'request') await this.acknowledge(request);
    if (request.type === 'decline' && this.setup.leases.has(request.clientMac)) {
      await this.setup.leases.assign(request.clientMac);
    }
  }

  private isDuplicate({ clientMac, type, xid }: DhcpMessage): boolean {
    const key = `${clientMac} ${type}`;
    const last = this.lastHeard.get(key);
    const now = performance.now();
    if (last?.xid === xid && now - last.at < DUPLICATE_WINDOW_MS) return true;
    this.lastHeard.set(key, { xid, at: now });
    return false;
  }

  private async offer(request: DhcpMessage): Promise<void> {
    const mac = request.clientMac;
    if (this.offering.has(mac)) return;
    this.offering.add(mac);
    try {
      const lease = (await this.setup.leases.find(mac)) ?? (await this.freshLease(mac));
      if (lease) await this.reply('offer', request, lease);
      else this.setup.warn(`no address is left for ${mac}`);
    } finally {
      this.offering.delete(mac);
    }
  }

  private async freshLease(mac: string): Promise<Lease | undefined> {
    for (;;) {
      const lease = await this.setup.leases.assign(mac);
      if (!lease || (await this.setup.hooks.checkAddress(lease))) return lease;
    }
  }

  private async acknowledge(request: DhcpMessage): Promise<void> {
    const renewal = request.clientIp !== NO_ADDRESS;
    const lease = await this.setup.leases.find(request.clientMac);
    // A client that names no server and is unknown here may have its address from another (section 4.3.2).
    if (!lease && request.serverId === undefined) return;
    if (!lease || lease.ip !== (renewal ? request.clientIp : request.requestedIp)) return this.reply('nak', request);
    await this.reply('ack', request, lease);
    if (!renewal) this.setup.hooks.onLease(lease);
  }

  private reply(type: 'offer' | 'ack' | 'nak', request: DhcpMessage, lease?: Lease): Promise<void> {
    const { serverIp, prefixLength, hooks, send } = this.setup;
    const { xid, broadcast, clientMac } = request;
    const terms = lease && {
      leaseSeconds: LEASE_SECONDS,
      subnetMask: numberToIp(2 ** 32 - 2 ** (32 - prefixLength)),
      vendorInfo: hooks.vendorInfo(request),
    };
    const clientIp = type === 'ack' ? request.clientIp : NO_ADDRESS;
    const yourIp = lease?.ip ?? NO_ADDRESS;
    // Section 4.1: a refusal goes to everyone, and so does what a client without an address has asked for that way.
    const toEveryone = type === 'nak' || (broadcast && request.clientIp === NO_ADDRESS);
    return send({ type, xid, broadcast, clientMac, clientIp, yourIp, serverId: serverIp, ...terms }, lease, toEveryone);
  }
}

import { isIPv4 } from 'node:net';
import { ipToNumber, numberToIp } from '../../protocols/addresses.js';
import { PROBE_IP } from '../../protocols/control-plane.js';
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
  readonly hooks: Required<Pick<LeaderHooks, 'vendorInfo' | 'checkAddress' | 'onLease'>> &
    Pick<LeaderHooks, 'chooseAddress'>;
  send(reply: DhcpMessage, lease: Lease | undefined, broadcast: boolean): Promise<void>;
  warn(message: string, details?: { switch: string; ofScheme: true }): void;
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
      const known = await this.setup.leases.find(mac);
      const chosen = known ? undefined : this.setup.hooks.chooseAddress?.(request);
      const objection = chosen === undefined ? undefined : this.objectionTo(chosen);
      if (objection) {
        const message = `let chooseAddress give another address than ${chosen}, which ${objection}`;
        return this.setup.warn(message, { switch: mac, ofScheme: true });
      }
      const lease = known ?? (await this.freshLease(mac, chosen));
      if (lease) await this.reply('offer', request, lease);
      else this.setup.warn(`no address is left for ${mac}`);
    } finally {
      this.offering.delete(mac);
    }
  }

  private objectionTo(ip: string): string | undefined {
    const { serverIp, prefixLength, replicaIps, leases } = this.setup;
    const size = 2 ** (32 - prefixLength);
    const first = ipToNumber(serverIp) - (ipToNumber(serverIp) % size);
    const offset = isIPv4(ip) ? ipToNumber(ip) - first : 0;
    if (offset < 1 || offset > size - 2) return `is no host's address in ${numberToIp(first)}/${prefixLength}`;
    if (ip === PROBE_IP || replicaIps.includes(ip)) return 'the controllers use';
    return leases.isTaken(ip) ? 'is taken' : undefined;
  }

  private async freshLease(mac: string, chosen: string | undefined): Promise<Lease | undefined> {
    const { leases } = this.setup;
    for (let wanted = chosen; ; wanted = undefined) {
      const lease = await (wanted === undefined ? leases.assign(mac) : leases.give(mac, wanted));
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

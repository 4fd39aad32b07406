import type { LeaderHooks, Lease } from '../../schemes/leadership.js';
import type { Store } from '../cluster/store.js';
import type { ReplicaParts } from '../replica.js';
import { DhcpServer } from './dhcp-server.js';
import { LeasePool } from './lease-pool.js';

const LEASE_FOLDER = 'lease';

/** The DHCP server of one term, with the leases that earlier leaders left in the store. */
export function startDhcp(
  parts: ReplicaParts,
  store: Store,
  signal: AbortSignal,
  hooks: () => LeaderHooks,
  onLease: (lease: Lease) => void,
) {
  const { config, self, log, dhcpSocket, neighbours } = parts;
  const leases = new LeasePool(config.pool, store.read(LEASE_FOLDER), ({ mac, ip }) =>
    store.put(LEASE_FOLDER, mac, ip),
  );
  for (const { mac, ip } of leases.all()) neighbours.recall(ip, mac);
  const server = new DhcpServer({
    serverIp: self.ip,
    replicaIps: config.replicas.map(({ ip }) => ip),
    prefixLength: config.prefixLength,
    leases,
    hooks: {
      vendorInfo: (request) => hooks().vendorInfo?.(request),
      chooseAddress: (request) => hooks().chooseAddress?.(request),
      checkAddress: async (lease) => (await hooks().checkAddress?.(lease)) ?? true,
      onLease: (lease) => {
        log({ event: 'leased', switch: lease.mac, ip: lease.ip });
        onLease(lease);
        hooks().onLease?.(lease);
      },
    },
    send: async (reply, lease, broadcast) => {
      if (signal.aborted) return;
      await dhcpSocket.send(reply, lease, broadcast);
      if (reply.type === 'offer') log({ event: 'offered', switch: reply.clientMac, ip: reply.yourIp });
    },
    warn: (message, details) => log({ event: 'warning', message, ...details }),
  });
  return { leases, server };
}

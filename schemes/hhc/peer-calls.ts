import { readFileSync } from 'node:fs';
import { endianness } from 'node:os';
import type { ReplicaContext } from '../index.js';

/** One flood's share of time: the ARP meter's 100 ms, and some for crossing the network. */
const SLOT_MS = 150;
/**
 * A peer that is known and still not connected has not heard this replica, or the switches were taught a wrong tree. A
 * new flood mends both. The peer may be unable to ask: the leader's tree keeps its ARP from the switches beyond.
 */
const RETEACH_MS = 1500;
const COMPLETE = 0x2;
const ESTABLISHED = '01';

const rowsOf = (table: 'arp' | 'tcp') =>
  readFileSync(`/proc/net/${table}`, 'utf8')
    .split('\n')
    .map((row) => row.trim().split(/\s+/));

function unresolved(ips: readonly string[]): string[] {
  const rows = rowsOf('arp');
  return ips.filter((wanted) => !rows.some(([ip, , flags]) => ip === wanted && Number(flags) & COMPLETE));
}

function areConnected(ips: readonly string[]): boolean {
  const remotes = rowsOf('tcp').flatMap(([, , remote = '', state]) => {
    const bytes = Buffer.from(remote.slice(0, 8), 'hex');
    return state === ESTABLISHED ? [(endianness() === 'LE' ? bytes.reverse() : bytes).join('.')] : [];
  });
  return ips.every((ip) => remotes.includes(ip));
}

/**
 * Phase 0's ARP, taken out of the kernel's hands. A switch passes one flood at a time, and the kernel asks for all peers
 * at once and on a fixed beat, so the same requests would lose every time. Here replicas take turns, with one each.
 */
export function callPeers(replica: ReplicaContext): void {
  const { self, replicas, interface: device, random, hasMajority, clock, run } = replica;
  const place = replicas.findIndex(({ name }) => name === self.name);
  const peers = [...replicas.slice(place + 1), ...replicas.slice(0, place)].map(({ ip }) => ip);
  if (peers.length === 0) return;

  let [calls, calledAt] = [0, -Infinity];
  const takeTurn = () => {
    const unknown = unresolved(peers);
    if (unknown.length === 0 && hasMajority() && areConnected(peers)) return;
    const wanted = unknown.length > 0 || clock.now() - calledAt < RETEACH_MS ? unknown : peers;
    const ip = wanted[calls % wanted.length];
    if (ip !== undefined) {
      [calls, calledAt] = [calls + 1, clock.now()];
      void run(['busybox', 'arping', '-q', '-c', '1', '-w', '1', '-I', device, ip]);
    }
    // Replicas share no clock, so two whose turns meet must drift apart.
    clock.after(SLOT_MS * (replicas.length - 0.5 + random()), takeTurn);
  };

  // An entry that is made incomplete by hand sends no request. It holds TCP's first segments until the peer is heard.
  const silence = unresolved(peers).map((ip) => `neigh replace ${ip} nud incomplete dev ${device}\n`);
  void run(['ip', '-batch', '-'], silence.join('')).then(() => clock.after(place * SLOT_MS, takeTurn));
}

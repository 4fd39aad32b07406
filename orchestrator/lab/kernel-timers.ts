// The kernel cannot be preloaded, so its timers are lengthened one by one.
// docs/reference/clock.md lists those that cannot be.

/** Linux's defaults, in milliseconds. */
const ARP_TIMERS = { retrans: 1000, base_reachable: 30_000, gc_stale: 60_000, delay_probe: 5000, locktime: 1000 };
const LEAST_RETRANSMISSION_MS = 200;
/** From Linux 6.11. Before, only a route can set the least retransmission time. */
export const RETRANSMISSION_SYSCTL = 'net.ipv4.tcp_rto_min_us';

/** The `ip` command that puts an interface's ARP on the lab's clock. */
export function arpTimers(device: string, slowdown: number, changed: Partial<typeof ARP_TIMERS> = {}): string {
  const timers = Object.entries({ ...ARP_TIMERS, ...changed }).map(
    ([key, ms]) => `${key} ${Math.round(ms * slowdown)}`,
  );
  return `ntable change name arp_cache dev ${device} ${timers.join(' ')}`;
}

export const leastRetransmissionMs = (slowdown: number): number => Math.round(LEAST_RETRANSMISSION_MS * slowdown);

/** TCP gives up after a time that it reckons from constants, so it is allowed more tries. */
export function tcpSysctls(slowdown: number, hasRetransmissionSysctl: boolean): Record<string, string> {
  if (slowdown === 1) return {};
  const extraTries = Math.ceil(slowdown);
  const values = {
    ...(hasRetransmissionSysctl
      ? { [RETRANSMISSION_SYSCTL]: 1000 * leastRetransmissionMs(slowdown) }
      : // Older kernels time a tail loss probe by a constant.
        { 'net.ipv4.tcp_early_retrans': 0 }),
    'net.ipv4.tcp_syn_retries': 6 + extraTries,
    'net.ipv4.tcp_synack_retries': 5 + extraTries,
    'net.ipv4.tcp_retries2': Math.min(255, 8 + 7 * extraTries),
    'net.ipv4.tcp_fin_timeout': Math.round(60 * slowdown),
  };
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));
}

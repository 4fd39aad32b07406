// The kernel cannot be preloaded, so TCP's timers are lengthened one by one.
// docs/reference/clock.md lists those that cannot be.

const LEAST_RETRANSMISSION_MS = 200;
/** From Linux 6.11. Before, only a route can set the least retransmission time. */
export const RETRANSMISSION_SYSCTL = 'net.ipv4.tcp_rto_min_us';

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

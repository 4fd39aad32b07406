import type { LabClock } from '../clock.js';

/** Linux's defaults, in milliseconds. */
const ARP_TIMERS = { retrans: 1000, base_reachable: 30_000, gc_stale: 60_000, delay_probe: 5000, locktime: 1000 };

/** The `ip` command that puts an interface's ARP on the lab's clock. */
export function arpTimers(device: string, clock: LabClock, changed: Partial<typeof ARP_TIMERS> = {}): string {
  const timers = Object.entries({ ...ARP_TIMERS, ...changed }).map(
    ([key, ms]) => `${key} ${Math.round(clock.realMs(ms))}`,
  );
  return `ntable change name arp_cache dev ${device} ${timers.join(' ')}`;
}

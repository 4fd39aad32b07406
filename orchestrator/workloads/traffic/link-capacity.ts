import type { CapacityOf } from '../../lab/lab.js';
import type { Wiring } from '../../run/wiring.js';
import { bandwidthOf, type DataPlaneSettings, type LinkSettings } from '../../scenario/traffic-keys.js';

/**
 * A userspace switch sends on all ports through one socket, which holds about 90 full frames. If its ports' queues
 * could hold more between them, one overloaded link would make the others drop, and control traffic with them.
 */
const SWITCH_BUFFER_FRAMES = 48;
const SMALLEST_BUFFER_FRAMES = 4;
const PROBE_BITS = 8 * 54;
const PROBES_SHARE = 0.1;
/** Faster probes would take the CPU that BFD needs. */
const PROBE_INTERVAL_BESIDE_BFD_MS = 4;

/** The capacity of each cable end that has one. A switch's buffer is divided among those of its ports. */
export function capacities(settings: LinkSettings, wiring: Wiring): CapacityOf {
  if (settings.bandwidth === null && settings.each.length === 0) return () => undefined;
  const links = wiring.links.map(({ ends }) => ends);
  const limited = wiring.links.flatMap(({ index, cable }) => {
    const bitsPerSecond = bandwidthOf(settings, links, index);
    return bitsPerSecond === null ? [] : cable.map((end) => ({ ...end, bitsPerSecond }));
  });
  return ({ node, port }) => {
    const own = limited.filter((end) => end.node === node);
    const bitsPerSecond = own.find((end) => end.port === port)?.bitsPerSecond;
    const bufferFrames = Math.max(SMALLEST_BUFFER_FRAMES, Math.floor(SWITCH_BUFFER_FRAMES / own.length));
    return bitsPerSecond === undefined ? undefined : { bitsPerSecond, bufferFrames };
  };
}

/** The shortest interval at which this many streams of probes stay within a tenth of the narrowest link. */
export function probeIntervalOn({ links, bfdIntervalMs }: DataPlaneSettings, streams: number): number {
  const narrowest = Math.min(links.bandwidth ?? Infinity, ...links.each.map(({ bandwidth }) => bandwidth));
  const intervalMs = Math.ceil((1000 * streams * PROBE_BITS) / (PROBES_SHARE * narrowest));
  return bfdIntervalMs === null ? intervalMs : Math.max(intervalMs, PROBE_INTERVAL_BESIDE_BFD_MS);
}

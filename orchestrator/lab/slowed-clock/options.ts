import type { HostSpeed } from '../../results/host-report.js';

export interface SlowedClockOptions {
  /** The factor, 1 by default. A function picks it for the host, and is overruled where the clock cannot be slowed. */
  readonly slowdown?: number | ((host: HostSpeed) => number);
  /** The shortest stall of the host that must be noticed, in lab time. Watching for shorter ones costs more. */
  readonly stallLimitMs?: number;
}

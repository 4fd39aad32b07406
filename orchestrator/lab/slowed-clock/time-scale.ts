import { drawFor } from '../seeds.js';

/** Programs that count whole seconds would otherwise all wake together. */
const PHASES_MS = 1000;

/** The host's two clocks at one moment. */
export interface HostMoment {
  readonly monotonicMs: number;
  readonly timeOfDayMs: number;
}

/** The lab's time, and how the clocks of the host and of each node relate to it. images/native/lab-clock.c agrees. */
export class TimeScale {
  readonly slowdown: number;
  private readonly originMs: number;
  private readonly hostBootedAtMs: number;

  /** Without a `library` the nodes read the host's clock. */
  constructor(
    slowdown: number,
    start: HostMoment,
    private readonly seed: number,
    private readonly library: string | undefined,
  ) {
    this.slowdown = Math.round(slowdown * 1000) / 1000;
    this.originMs = Math.floor(start.timeOfDayMs);
    this.hostBootedAtMs = start.timeOfDayMs - start.monotonicMs;
  }

  fromHostMonotonic(ms: number): number {
    return ms / this.slowdown;
  }

  fromHostTimeOfDay(ms: number): number {
    return this.fromHostMonotonic(ms - this.hostBootedAtMs);
  }

  fromNodeTimeOfDay(node: string, ms: number): number {
    return this.fromHostTimeOfDay(this.originMs + (ms - this.phaseMs(node) - this.originMs) * this.slowdown);
  }

  labTimeOfDay(hostTimeOfDayMs: number): number {
    return this.originMs + (hostTimeOfDayMs - this.originMs) / this.slowdown;
  }

  /** What puts a node's programs on this clock. */
  environment(node: string): Record<string, string> {
    if (this.library === undefined) return {};
    return {
      LD_PRELOAD: this.library,
      IBCTL_SLOWDOWN: String(Math.round(this.slowdown * 1000)),
      IBCTL_CLOCK_ORIGIN_MS: String(this.originMs),
      IBCTL_CLOCK_PHASE_MS: String(this.phaseMs(node)),
    };
  }

  private phaseMs(node: string): number {
    return this.library === undefined ? 0 : drawFor(this.seed, `phase of ${node}`) % PHASES_MS;
  }
}

/** What the host can still hold. */
export interface HostRoom {
  readonly availableMiB: number;
  readonly freeTasks: number;
  readonly openFiles: number;
}

export interface HostFacts extends HostRoom {
  readonly monotonicMs: number;
  readonly timeOfDayMs: number;
}

/** How the host's cores were used for a while. Each use is a mean number of cores. */
export interface CoreUse {
  readonly cores: number;
  readonly idle: number;
  /** Taken by the hypervisor. */
  readonly stolen: number;
  /** Programs that wanted a core, at a few moments, the watcher itself left out. */
  readonly runnable: number;
}

/** The host just before a lab is built. */
export interface HostSpeed extends CoreUse {
  /** The CPU time that a fixed piece of work took, against the machine that `auto` was calibrated on. */
  readonly slowness: number;
}

/** Its times are lab time. */
export interface HostSample extends CoreUse {
  readonly from: number;
  readonly to: number;
  /** By all the lab's programs, and by the busiest of them. */
  readonly lab: number;
  readonly busiest: number;
  /** By ibctl itself: the orchestrator, its short commands and the watcher. */
  readonly harness?: number;
  /** The longest that a program which was due had to wait for a core. */
  readonly stallMs: number;
}

/** The evidence for `environment.hostBound`, over the spans that the run measured. See docs/reference/clock.md. */
export interface HostReport {
  /** The worst span's waiting for the host, over what is tolerated. Above 1 the run is host-bound. */
  strain: number;
  /** Which span that was: `bootstrap`, or an event. */
  worst: string;
  /** The lab time that it spent waiting for the host, at most, and its length. */
  waitedMs: number;
  spanMs: number;
  longestStallMs: number;
  /** Shares of all cores, from 0 to 1: the lab's, other programs', and the hypervisor's. ibctl's own is in none. */
  lab: number;
  others: number;
  stolen: number;
  /** The bootstrap waited for nothing but the host, so its times fall with the factor for ever. */
  allCpu: boolean;
  /** False where the lab's clock cannot be slowed. */
  canSlow: boolean;
  /** Runs of this scenario that proved host-bound, and were repeated more slowly. */
  earlier?: { slowdown: number; status: string; folder: string }[];
}

import type { HostRoom } from '../results/host-report.js';
import type { Result } from '../results/result.js';
import type { Scenario, TrafficSettings } from '../scenario/scenario.js';

export interface RunMoments {
  readonly controllersStartedAt: number | undefined;
  /** What GBCT and the events' `atMs` count from. */
  readonly origin: number | undefined;
}

/** How busy the host was while a scenario's traffic ran. The note is there if frames had to wait for it. */
export interface HostLoad {
  readonly cpuBusy: number | null;
  readonly note?: string;
}

/** The lab's time, as a run sees it. All times are in milliseconds. */
export interface LabClock {
  /** What `monotonicMs` gives in any node. */
  now(): number;
  /** How long the orchestrator's own timers must run for so much lab time to pass. */
  realMs(labMs: number): number;
  /** The lab time at which a node's own clock showed this time of day. */
  fromNodeTimeOfDay(node: string, timeOfDayMs: number): number;
  /** How many links the probes may cross in a second, all together. */
  readonly probeCrossingsPerSecond: number;
  /** Call with the probes running, just before an event. `pause` lets lab time pass. */
  beforeEvent(pause: (labMs: number) => Promise<void>): Promise<void>;
  hostLoadSince(from: number, traffic: TrafficSettings): Promise<HostLoad>;
  /** Adds to a result whether the host has shaped it, while its lab still stands. */
  judge(result: Result, scenario: Scenario, moments: RunMoments): Promise<void>;
}

/** The same clock, with what it takes to put nodes and links on it. */
export interface NodeClock extends LabClock {
  /** What the nodes' machine can still hold, unless that was settled before it started. */
  readonly room: HostRoom | undefined;
  readonly bootsAtOnce: number;
  readonly sysctls: Readonly<Record<string, string>>;
  /** For each shell that starts programs in a node. */
  readonly shellCommands: readonly string[];
  /** For a node whose interfaces have just come up. */
  readonly tcpCommands: readonly string[];
  environment(node: string): Record<string, string>;
  /** The lab's time of day at a stamp of the kernel's. */
  labTimeOfDay(stampMs: number): number;
  /** Saves what it has recorded of the host. */
  close(logDirectory: string): Promise<void>;
}

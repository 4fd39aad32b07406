import type { Link } from '../../topologies/graph.js';
import type { HostReport } from './host-report.js';
import type { FailureResult } from './trace.js';

export const RESULT_FORMAT = 1;

export type Status = 'passed' | 'failed' | 'error' | 'interrupted';

/** What the lab saw at the switches, whatever controls them. All count from the controllers' start. */
export interface OutsideMetrics {
  /** Until every switch has a session with every controller. */
  sessionsMs: number | null;
  /** To the last change of any switch's tables. */
  stableMs: number | null;
  /** The later of the two. */
  readyMs: number | null;
}

/** Frames on all links between switches. */
export interface OverheadMetrics {
  /** From the controllers' start until `outside.stableMs`. */
  bootstrapFrames: number | null;
  bootstrapBytes: number | null;
  idleFramesPerSecond: number | null;
}

/** Times are milliseconds of lab time. What was not measured is null. Older results lack the optional fields. */
export interface Metrics {
  labUpMs: number | null;
  coldStartMs: number | null;
  sessionsMs: number | null;
  gbctMs: number | null;
  textMs: number | null;
  fto: { min: number | null; mean: number | null; max: number | null };
  /** Over all events: the worst of each time, and the sum of each count. */
  outageMs: number | null;
  longestSilenceMs?: number | null;
  lostProbes: number | null;
  sessionsDropped: number | null;
  settledMs: number | null;
  leaderFailoverMs: number | null;
  dataOutageMs: number | null;
  /** Absent from older results, whose `dataOutageMs` includes it. */
  dataCongestionMs?: number | null;
  /** From a new flow's first packet to its arrival, with the load running: the mean of `traffic.flowSetupMs`. */
  flowSetupMs: number | null;
  /** What reached the loaded links, as a share of their bandwidth. */
  achievedLoad: number | null;
  bfdFalseAlarms: number | null;
  outside?: OutsideMetrics;
  overhead?: OverheadMetrics;
  /** Measures that only this scheme's paper defines. */
  scheme: Record<string, number | null>;
}

/** Times count from the first switch observed. */
export interface SwitchResult {
  name: string;
  label: string | null;
  mac: string;
  ip: string | null;
  /** Distance from the first leader; the switch that it is cabled to has 1. */
  hops: number | null;
  observedMs: number | null;
  leasedMs: number | null;
  sessionMs: number | null;
  readyMs: number | null;
  flows: number | null;
  /** Plugged in by an `add-switch` event. */
  added: boolean;
  scheme: Record<string, number | null>;
}

export interface ProbeSummary {
  /** The pairs probed, such as `S4-C1`. */
  pairs: string[];
  sent: number;
  /** The probes' resolution. */
  intervalMs: number;
  /** The longest time between two answers on one pair, lost probes and the host's jitter alike. */
  longestSilenceMs: number | null;
  /** How many pairs stayed connected, and so could be probed. */
  possiblePairs?: number;
  /** Those of `pairs` that were probed at `intervalMs`; the others were at `coarseIntervalMs`. */
  finePairs?: string[];
  coarseIntervalMs?: number | null;
  /** Losses that a link's set loss explains. They are not among `lostProbes`. */
  lostToImpairment?: number;
}

export interface LinkSettingsResult {
  /** One way. */
  delayMs: number;
  jitterMs: number;
  /** From 0 to 1. */
  loss: number;
  bitsPerSecond: number | null;
}

/** The state of the wiring and the control paths at one moment. Links are indexes into `NetworkResult.links`. */
export interface NetworkState {
  leader: string | null;
  /** Switches and controllers without power. */
  off: string[];
  downLinks: number[];
  silentLinks: number[];
  /** Those of `silentLinks` that still work in one direction. */
  oneWayLinks?: { link: number; silentFrom: string }[];
  /** The links that a `link-set` has left other than `NetworkResult.linkSettings` says. */
  changedLinks?: ({ link: number } & LinkSettingsResult)[];
  /** How many of `NetworkResult.links` were plugged in. Later events add the others. */
  pluggedLinks?: number;
  tree: number[];
}

export interface PingResult {
  sent: number;
  received: number;
  /** Of the round trips. Null if nothing was answered. */
  minMs: number | null;
  meanMs: number | null;
  maxMs: number | null;
  /** Answers that came again. They are not among `received`. */
  duplicates: number;
  /** The pairs that got no answer at all, such as `H1-H2`. */
  unanswered: string[];
}

export interface CommandResult {
  /** Both are null if it was ended: by the timeout, a loss of power or the end of the run. */
  exitCode: number | null;
  durationMs: number | null;
  /** The file that holds its output, within the result's folder. */
  log: string;
  /** For iperf and iperf3: what reached the receiver. */
  bitsPerSecond?: number | null;
  /** What the event's `figures` found in its output. */
  figures?: Record<string, number | null>;
}

export interface HostResult {
  name: string;
  switch: string;
  port: number;
  ip: string;
  mac: string;
}

export interface EventResult {
  kind: string;
  /** What it acted on, such as `S2-S3`. */
  target: string;
  atMs: number | null;
  outageMs: number | null;
  lostProbes: number | null;
  sessionsDropped: number | null;
  /** Under an external controller: all sessions that ended and opened, those of cut-off switches included. */
  sessionsEnded?: number | null;
  sessionsOpened?: number | null;
  settledMs: number | null;
  leaderFailoverMs: number | null;
  dataOutageMs: number | null;
  /** The longest gap that full queues caused in a flow which had a path. Null where no link has a bandwidth. */
  dataCongestionMs?: number | null;
  /** The probes behind `dataOutageMs`, whose interval is its resolution. Older results lack it. */
  dataProbes?: { intervalMs: number };
  textMs: number | null;
  /** Rules added, changed or removed in response. */
  ruleChanges: number | null;
  /** Powered switches that no longer have a way to the controllers. */
  cutOff: string[];
  /** False while most replicas are down or apart, when nothing may change. */
  majority: boolean;
  probes: ProbeSummary | null;
  after: NetworkState | null;
  ping?: PingResult;
  run?: CommandResult;
  /** With domains: the longest outage of a channel that was routed around a lost border link. */
  channelOutageMs?: number | null;
  /** With domains: the routing messages that it caused, and the pairs that exchanged messages after it. */
  peeringMessages?: number | null;
  channels?: number | null;
  /** A campaign's faults and repairs in order. The campaign's own figures are their worst times and summed counts. */
  steps?: EventResult[];
  /** The campaign's worst step, such as `link-down S2-S3`. */
  worst?: string;
}

export interface RouteResult {
  /** A switch or a controller. */
  from: string;
  /** A controller. */
  to: string;
  /** Each path as link indexes, starting at `from`. */
  paths: number[][];
  /** What the paths do not share. `partly` when the topology has too few disjoint paths for `k`. */
  disjoint: 'switches' | 'links' | 'partly';
}

/** The way of one domain's messages to another. */
export interface ChannelResult {
  from: string;
  to: string;
  /** The domains in between. */
  via: string[];
  /** Border links, microseconds or bit/s, by the scenario's metric. */
  cost: number;
  /** From controller to controller, as link indexes. */
  links: number[];
}

/** As the run ended. Messages are frames on border links, counted from the start. */
export interface PeeringResult {
  domains: number;
  /** Pairs of domains that exchanged messages both ways. */
  channels: number;
  /** Discoveries, activations and withdrawals together. */
  messages: number;
  bootstrapMessages: number | null;
  discoveries: number;
  activations: number;
  withdrawals: number;
  /** Channel rules on all switches, and how many there would be with one for each pair. */
  rules: number | null;
  unmergedRules: number | null;
  /** The worst `channelOutageMs` of all events. */
  outageMs: number | null;
}

export interface NetworkResult {
  /** Added switches and their links come last. */
  switches: string[];
  links: Link[];
  /** Of each link, when it was plugged in. Absent if all were instant, perfect and unlimited. */
  linkSettings?: LinkSettingsResult[];
  /** Out of band, `switch` says only where the controller would be cabled in band. */
  controllers: { name: string; switch: string; ip: string }[];
  /** Present if control traffic had a management network of its own. */
  outOfBand?: true;
  hosts?: HostResult[];
  /** Present if the topology has them: by switch, and for each link the ports at its two ends. */
  datapathIds?: Record<string, string>;
  ports?: [number, number][];
  /** As the bootstrap left them; null and empty if it did not converge. */
  bootstrapped: NetworkState | null;
  routes: RouteResult[];
  /** Present with domains. Channels are as the bootstrap left them. */
  domains?: { name: string; controller: string; switches: string[] }[];
  channels?: ChannelResult[];
}

export interface TrafficResult {
  hosts: { name: string; switch: string; ip: string }[];
  flowSetupMs: number[];
  /** Frames between all hosts, without probes. Those still in a queue at the end count as sent only. */
  sent: number;
  received: number;
  /** The share of all cores that was busy while the traffic ran. */
  cpuBusy: number | null;
  saturated: boolean;
}

/** Where Open vSwitch forwards frames. */
export type Datapath = 'kernel' | 'userspace';

/** With the scenario, all that decides a run on the uml backend; and what the run cost. */
export interface ExactRun {
  /** A version or a digest for each program and library. */
  software: Record<string, string>;
  /** What a system call took, in microseconds of lab time. */
  systemCallUs: number;
  watchOutside: boolean;
  countAtRest: boolean;
  /** From the controllers' start until the scenario was over. */
  endedMs?: number;
  /** The host's CPU time, and the most memory that the guest has used. */
  cpuMs: number | null;
  memoryMiB: number | null;
  /** What the guest's kernel counted. Threads count as processes, and frames once for each cable. */
  counts: Record<'systemCalls' | 'pageFaults' | 'processes' | 'frames', number>;
}

export interface Environment {
  ibctl: string;
  node: string;
  kernel: string;
  cpu: string;
  cores: number;
  memoryGiB: number;
  backend: string | null;
  datapath: Datapath;
  versions: Record<string, string>;
  /** The one-minute load average before the run. */
  loadBefore: number;
  /** The share of all cores that was busy during the run, from 0 to 1. */
  cpuBusy: number | null;
  /** How many times slower than real time the lab's clock ran. Older results lack it, and ran in real time. */
  slowdown?: number;
  /** Whether the host's speed shaped the times. Older results lack it, and were not judged. */
  hostBound?: boolean | null;
  /** The figures behind `hostBound`. */
  host?: HostReport;
  /** The commit that ran, if it is known. */
  revision?: string | null;
  /** How long the run took in real time. */
  wallMs?: number;
  /** Present on the uml backend. */
  exact?: ExactRun;
}

export interface Result {
  format: typeof RESULT_FORMAT;
  status: Status;
  reason?: string;
  /** Present if it ended early, after the controllers had started. */
  failure?: FailureResult;
  name: string;
  startedAt: string;
  /** As a scenario file would hold it, with all defaults filled in. */
  scenario: Record<string, unknown>;
  /** Present if the scheme is a user's own: where it was loaded from, and the SHA-256 digest of its code. */
  schemeFile?: { path: string; name: string; digest: string };
  environment: Environment;
  metrics: Metrics;
  switches: SwitchResult[];
  events: EventResult[];
  network: NetworkResult;
  /** Present once the scenario's traffic has started. */
  traffic?: TrafficResult;
  /** Present with domains. */
  peering?: PeeringResult;
  /** What a reader of the figures should know, such as pairs without disjoint paths. */
  notes: string[];
}

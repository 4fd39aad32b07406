import type { Resilience } from '../../protocols/controller-config.js';
import type { DataRecovery } from '../../protocols/data-plane.js';
import type { MetricName } from '../../protocols/peering.js';
import type { Timers } from '../../protocols/timers.js';
import type { SchemeFile } from '../../schemes/registry.js';
import type { Topology } from '../../topologies/graph.js';
import type { Datapath } from '../results/result.js';
import type { LinkQuality, NamedLink, ScenarioEvent } from './change.js';

export type { Campaign, Change, FaultKind, LinkChange, LinkQuality, NewSwitch, ScenarioEvent } from './change.js';

/** The quality of every link, and then of those that differ. A later entry counts before an earlier one. */
export interface LinkSettings extends LinkQuality {
  readonly each: readonly (NamedLink & Pick<LinkQuality, 'bandwidth'>)[];
  readonly impaired: readonly (NamedLink & Partial<Omit<LinkQuality, 'bandwidth'>>)[];
  /** What the topology was asked for. Its values are among the entries above. */
  readonly fromTopology: { readonly delay: boolean; readonly bandwidth: boolean };
}

export interface ScenarioHost {
  readonly name: string;
  /** Its switch, and the port there if that was chosen. */
  readonly at: string;
  readonly port?: number;
  /** With its prefix length. */
  readonly address: string;
  readonly mac: string;
  /** What was set for its cable. */
  readonly link: Partial<LinkQuality>;
}

export interface TrafficSettings {
  /** The switches whose hosts send: H1, H2 and so on, or the first of the scenario's `hosts` on each. */
  readonly hosts: readonly string[];
  readonly flows: number;
  /** What is offered to each loaded link, each way, as a share of its bandwidth. */
  readonly load: number;
  readonly recovery: DataRecovery;
}

export interface DataPlaneSettings {
  readonly links: LinkSettings;
  readonly traffic: TrafficSettings | null;
  readonly queuing: boolean;
  readonly bfdIntervalMs: number | null;
}

export interface Domain {
  readonly name: string;
  readonly switches: readonly string[];
  /** Whether the other domains are given its key. */
  readonly trusted: boolean;
}

export interface PeeringSettings {
  readonly metric: MetricName;
  readonly latencies: readonly (NamedLink & { readonly latencyMs: number })[];
  readonly keepaliveMs: number;
  readonly mergeRules: boolean;
  /** The switches that H1, H2 and so on hang off. */
  readonly hosts: readonly string[];
}

export interface DomainSettings {
  /** In the order of their controllers. Empty if the network is all one. */
  readonly domains: readonly Domain[];
  readonly peering: PeeringSettings;
}

export interface LabSettings {
  /** How many times slower than the host's the lab's clock runs, under netns and docker. */
  readonly slowdown: 'auto' | number;
  /** Absent if the backend is to choose. */
  readonly datapath?: Datapath;
  /** What a system call takes under uml. Absent for the default. */
  readonly systemCallUs?: number;
}

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
}

/** A validated scenario with every default filled in. */
export interface Scenario extends DataPlaneSettings, DomainSettings, LabSettings {
  readonly name: string;
  /** Where its file stands, and so where the files and commands that it names are found. */
  readonly folder: string;
  readonly topology: Topology;
  /** Absent if there are none, or only those that `traffic` or `peering` places. */
  readonly hosts?: readonly ScenarioHost[];
  readonly scheme: string;
  /** Present if the scheme is a user's own. */
  readonly schemeFile?: SchemeFile;
  readonly options: Readonly<Record<string, unknown>>;
  /** The switches that C1, C2 and so on attach to. */
  readonly controllers: readonly string[];
  readonly leader: string | null;
  readonly electionTimeoutMs: number;
  readonly timers: Timers;
  readonly resilience: Resilience;
  /** The deadline for the bootstrap, and again for each event. */
  readonly timeoutMs: number;
  readonly seed: number;
  readonly events: readonly ScenarioEvent[];
  /** Absent unless control paths are to go unprobed during events. */
  readonly probes?: false;
  readonly expect: Readonly<Record<string, Bounds>>;
}

import type { Resilience } from '../../protocols/controller-config.js';
import type { Link, Topology } from '../../topologies/graph.js';
import type { DomainSettings } from './domain-keys.js';
import type { DataPlaneSettings } from './traffic-keys.js';

export interface NewSwitch {
  readonly name: string;
  /** The switches that it is cabled to, which may be added by the same event. */
  readonly links: readonly string[];
}

/** One change to the network. Names are in their canonical letter case. */
export type Change =
  /** `cable` picks one of several parallel links, counting from 1. */
  | { readonly kind: 'link-down' | 'link-up' | 'link-silent'; readonly link: Link; readonly cable?: number }
  | { readonly kind: 'switch-down' | 'switch-up'; readonly switch: string }
  /** A name such as `C2`, or `leader` for `controller-down`. */
  | { readonly kind: 'controller-down' | 'controller-up'; readonly controller: string }
  | { readonly kind: 'add-switch'; readonly switches: readonly NewSwitch[] };

export type Campaign =
  | { readonly every: 'link-down' | 'link-silent' | 'switch-down' }
  /** This many faults and repairs, drawn from the scenario's seed; the last ones repair what is still broken. */
  | { readonly random: number };

export type ScenarioEvent = (
  | Change
  | { readonly kind: 'together'; readonly changes: readonly Change[] }
  | { readonly kind: 'campaign'; readonly campaign: Campaign }
  | { readonly kind: 'wait'; readonly durationMs: number }
  /** One link, switch or leader failure that leaves the rest connected, drawn from the seed, as is its moment. */
  | { readonly kind: 'random-fault'; readonly withinMs: number }
) & {
  /** Counts from the first switch observed, and waits for nothing. */
  readonly atMs?: number;
};

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
}

/** A validated scenario with every default filled in. */
export interface Scenario extends DataPlaneSettings, DomainSettings {
  readonly name: string;
  /** Where its file stands, and so where the files and commands that it names are found. */
  readonly folder: string;
  readonly topology: Topology;
  readonly scheme: string;
  readonly options: Readonly<Record<string, unknown>>;
  /** The switches that C1, C2 and so on attach to. */
  readonly controllers: readonly string[];
  readonly leader: string | null;
  readonly electionTimeoutMs: number;
  readonly resilience: Resilience;
  /** The deadline for the bootstrap, and again for each event. */
  readonly timeoutMs: number;
  /** How many times slower than the host's the lab's clock runs. */
  readonly slowdown: 'auto' | number;
  readonly seed: number;
  readonly events: readonly ScenarioEvent[];
  readonly expect: Readonly<Record<string, Bounds>>;
}

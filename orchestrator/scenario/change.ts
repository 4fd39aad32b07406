import { CLEAN_FAULTS, FAULT_KINDS, type FaultKind } from '../../protocols/faults.js';
import type { Link } from '../../topologies/graph.js';

/** What a link does to the frames that cross it, in each direction alike. */
export interface LinkQuality {
  /** In bit/s. Null leaves it as fast as the host can carry it. */
  readonly bandwidth: number | null;
  readonly delayMs: number;
  readonly jitterMs: number;
  /** From 0 to 1. */
  readonly loss: number;
}

export interface NamedLink {
  readonly link: Link;
  /** Picks one of several parallel links, counting from 1. Without it an event means the first, and a setting all. */
  readonly cable?: number;
}

export interface NewSwitch {
  readonly name: string;
  /** The switches that it is cabled to, which may be added by the same event. */
  readonly links: readonly string[];
}

export type LinkChange = NamedLink &
  (
    | { readonly kind: 'link-down' | 'link-up' }
    /** With `oneWay`, only what `link[0]` sends is lost. */
    | { readonly kind: 'link-silent'; readonly oneWay?: true }
    | { readonly kind: 'link-set'; readonly set: Partial<LinkQuality> }
    /** Without carrier for the first half of each period, so it ends up as it began. */
    | { readonly kind: 'link-flap'; readonly periodMs: number; readonly times: number }
    | { readonly kind: 'add-link' }
  );

/** One change to the network. Switches go by the names that results give them. */
export type Change =
  | LinkChange
  | { readonly kind: 'switch-down' | 'switch-up'; readonly switch: string }
  /** A name such as `C2`, or `leader` for `controller-down`. */
  | { readonly kind: 'controller-down' | 'controller-up'; readonly controller: string }
  | { readonly kind: 'add-switch'; readonly switches: readonly NewSwitch[] };

export { CLEAN_FAULTS, FAULT_KINDS, type FaultKind };

/** A link that is `one-way` is silent in one direction. */
export type LinkState = 'up' | 'down' | 'silent' | 'one-way';

/** The flapping of a campaign, and of a `link-flap` that gives no figures. */
export const USUAL_FLAP = { periodMs: 200, times: 10 } as const;

export type Campaign =
  | { readonly every: Exclude<FaultKind, 'controller-down'> }
  /** This many faults and repairs, drawn from the scenario's seed; the last ones repair what is still broken. */
  | { readonly random: number; readonly faults?: readonly FaultKind[] };

/** Without `from` every host sends, and without `to` to every other. `count` is for each pair. */
export interface Ping {
  readonly kind: 'ping';
  readonly from?: string;
  readonly to?: string;
  readonly count: number;
  readonly intervalMs: number;
}

export interface Command {
  readonly kind: 'run';
  readonly on: string;
  readonly command: readonly string[];
  readonly background: boolean;
  /** By name, regular expressions whose one group is a number in its output. */
  readonly figures: Readonly<Record<string, string>>;
}

export const DRAWN_FAULTS = ['link-down', 'link-silent', 'switch-down'] as const;
export type DrawnFault = (typeof DRAWN_FAULTS)[number];

export type ScenarioEvent = (
  | Change
  | Ping
  | Command
  /** As `link-down: random`: the seed picks a victim whose loss leaves the rest connected. */
  | { readonly kind: 'drawn'; readonly fault: DrawnFault }
  | { readonly kind: 'together'; readonly changes: readonly Change[] }
  | { readonly kind: 'campaign'; readonly campaign: Campaign }
  | { readonly kind: 'wait'; readonly durationMs: number }
  /** One link, switch or leader failure that leaves the rest connected, drawn from the seed, as is its moment. */
  | { readonly kind: 'random-fault'; readonly withinMs: number }
) & {
  /** Counts from the first switch observed, and waits for nothing. */
  readonly atMs?: number;
};

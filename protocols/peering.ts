import type { SwitchPort } from './control-plane.js';

/** Neighbouring controllers signal on the first. Channels run on the second. */
export const PeeringVlan = { signalling: 1001, channel: 1002 } as const;

export interface Metric {
  /** The cost of a link that was given none. */
  readonly defaultCost: number;
  /** The cost of a route with one more link. */
  extend(route: number, link: number): number;
  /** Negative if `one` is the better cost. */
  compare(one: number, other: number): number;
}

/** Costs are whole numbers, so that equal routes compare equal: border links, microseconds and bit/s. */
export const METRICS = {
  hops: { defaultCost: 1, extend: (route, link) => route + link, compare: (one, other) => one - other },
  latency: { defaultCost: 1000, extend: (route, link) => route + link, compare: (one, other) => one - other },
  bandwidth: { defaultCost: 10e9, extend: Math.min, compare: (one, other) => other - one },
} as const satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

export interface DomainIdentity {
  /** Which bit of a MAC address is this domain's, from 0. */
  readonly id: number;
  readonly name: string;
}

/** What a domain's controller is told about peering. It names no neighbour and no link. Keys are Ed25519, in PEM. */
export interface PeeringConfig extends DomainIdentity {
  readonly privateKey: string;
  readonly trusted: readonly (DomainIdentity & { readonly publicKey: string })[];
  readonly metric: MetricName;
  /** The costs of its own ports, by `portKey`, where they are not the metric's default. */
  readonly portCosts: Readonly<Record<string, number>>;
  readonly keepaliveMs: number;
  readonly mergeRules: boolean;
}

export type RoutingKind = 'discovery' | 'activation' | 'withdrawal';
export type RefusalReason = 'malformed' | 'untrusted' | 'bad signature' | 'replayed';

export interface PeerRoute {
  /** The peering point in use. */
  readonly at: SwitchPort;
  readonly cost: number;
  /** The domains in between, nearest first. */
  readonly via: readonly string[];
}

/** How channels cross a domain: the port that they come in by, and the one that they leave each switch by. */
export interface Crossing {
  readonly entry: SwitchPort;
  readonly exits: readonly SwitchPort[];
}

/** Domains go by name. */
export type PeeringEvent =
  | { readonly event: 'border-up'; readonly port: SwitchPort; readonly peer: string }
  | { readonly event: 'border-down'; readonly port: SwitchPort; readonly peer: string; readonly reason: string }
  | { readonly event: 'peering-sent'; readonly kind: RoutingKind; readonly peer: string }
  | { readonly event: 'peering-refused'; readonly port: SwitchPort; readonly reason: RefusalReason }
  | { readonly event: 'peer-route'; readonly peer: string; readonly route: PeerRoute | null }
  | {
      readonly event: 'channel-rules';
      readonly rules: number;
      readonly unmergedRules: number;
      readonly crossings: readonly Crossing[];
    }
  /** A heartbeat that left at `sentAt` has been answered. */
  | { readonly event: 'heartbeat'; readonly peer: string; readonly sentAt: number };

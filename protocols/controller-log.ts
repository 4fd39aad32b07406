import type { DataRoute, DiscoveredLink, Route, SwitchPort } from './control-plane.js';
import type { PeeringEvent } from './peering.js';

/** The leader has nothing left to do for this picture of the network. */
export interface Settled {
  readonly event: 'settled';
  readonly switches: readonly string[];
  readonly links: readonly DiscoveredLink[];
  /** Links that are held down. They may work, but are not among `links`. */
  readonly heldDown?: readonly DiscoveredLink[];
  readonly attachments: Readonly<Record<string, SwitchPort>>;
  readonly tree: readonly number[];
  readonly routes: readonly Route[];
  readonly dataRoutes?: readonly DataRoute[];
}

/** What the leader wants a switch to hold beside its boot rules, in ovs-ofctl's syntax. */
export interface Intent {
  readonly event: 'intent';
  readonly switch: string;
  readonly rules: readonly string[];
  readonly groups: readonly string[];
  readonly meters: readonly string[];
  /** The most entries that the scheme's paper allows this switch. */
  readonly bound?: number;
  /** How many of the changes that lead to it the switch has not confirmed, and so may or may not have made. */
  readonly unconfirmed?: number;
}

/** A leader that is deposed in the middle of its work tells how far it has come with each switch since it last settled. */
export interface LeftUnfinished {
  readonly event: 'left-unfinished';
  readonly intents: readonly Intent[];
}

export type ControllerEvent =
  | { readonly event: 'started' }
  /** For a scheme whose paper starts the clock before any switch is observed. */
  | { readonly event: 'clock-start' }
  | { readonly event: 'leading'; readonly term: number }
  /** The leader is master of every switch that it knows. */
  | { readonly event: 'in-control'; readonly term: number }
  | { readonly event: 'following'; readonly leader: string | null; readonly term: number }
  | {
      readonly event: 'observed' | 'provisioned' | 'session-up' | 'switch-lost';
      readonly switch: string;
    }
  | { readonly event: 'offered' | 'leased'; readonly switch: string; readonly ip: string }
  /** `ip` is where its session comes from, with or without a lease. */
  | { readonly event: 'tables-read'; readonly switch: string; readonly ip?: string }
  | { readonly event: 'session-down'; readonly switch: string; readonly reason: string }
  | { readonly event: 'roll-call'; readonly calledAt: number; readonly answered: readonly string[] }
  | { readonly event: 'link-found'; readonly link: DiscoveredLink }
  | { readonly event: 'link-lost'; readonly link: DiscoveredLink; readonly reason: string }
  /** The link works, but has failed too often to be used. It stays out of the view until it has been sound for `forMs`. */
  | { readonly event: 'link-held'; readonly link: DiscoveredLink; readonly forMs: number }
  | { readonly event: 'attached'; readonly replica: string; readonly switch: string; readonly port: number }
  | { readonly event: 'admitted'; readonly switch: string; readonly through: SwitchPort }
  /** Logged at the barrier reply. */
  | { readonly event: 'rules-installed'; readonly switch: string; readonly written: number; readonly removed: number }
  /** A moment that only one scheme or application knows. */
  | { readonly event: 'milestone'; readonly name: string; readonly switch?: string; readonly value?: number }
  | { readonly event: 'unsettled' }
  | Settled
  | Intent
  | LeftUnfinished
  | PeeringEvent
  /** A user's scheme has been called, or with null, has returned. */
  | { readonly event: 'calling'; readonly member: string | null }
  /** With `ofScheme`, it tells of a mistake in the scheme that may keep the network from converging. */
  | { readonly event: 'warning'; readonly message: string; readonly switch?: string; readonly ofScheme?: true };

/** One line of a controller's output. `at` is the monotonic clock in milliseconds. */
export type LogRecord = ControllerEvent & { readonly at: number; readonly controller: string };

/** On a controller's standard error, this begins each line of etcd's. */
export const FROM_ETCD = 'etcd: ';

const CLOCK_PHASE_MS = Number(process.env.IBCTL_CLOCK_PHASE_MS ?? 0);

/** Without the phase that each node of a lab has, so that stamps compare across nodes. */
export const monotonicMs = (): number => Number(process.hrtime.bigint() / 1000n) / 1000 - CLOCK_PHASE_MS;

import type { ZodType } from 'zod';
import type { Replica, Resilience } from '../protocols/controller-config.js';
import type { LogRecord } from '../protocols/controller-log.js';
import type { SwitchBoot } from '../protocols/switch-boot.js';
import type { LeaderHooks, Leadership } from './leadership.js';
import type { NetworkView } from './network-view.js';
import type { Plan } from './plan.js';

export type SchemeOptions = Readonly<Record<string, unknown>>;

export interface SchemeSettings<Options = SchemeOptions> {
  readonly options: Options;
  readonly resilience: Resilience;
}

export interface ReplicaContext {
  readonly self: Replica;
  readonly replicas: readonly Replica[];
  readonly broadcastIp: string;
  hasMajority(): boolean;
}

/** Measures that only one paper defines: for the whole run, and by switch id. */
export interface SchemeMeasures {
  readonly run: Record<string, number | null>;
  readonly switches: ReadonlyMap<string, Record<string, number | null>>;
}

/** One way to bootstrap an in-band control plane. */
export interface Scheme<Options extends SchemeOptions = SchemeOptions, Companion = unknown> {
  readonly name: string;
  readonly summary: string;
  /** Fills in defaults, and accepts its own output. */
  readonly options: ZodType<Options>;
  readonly defaultResilience: Resilience;
  /** A switch boots only through a neighbour that its controller manages, so domains can share a network. */
  readonly hopByHop?: true;
  /** The reason why the scheme cannot run this set-up, if it cannot. */
  refuse(setup: { readonly replicas: number; readonly resilience: Resilience }): string | undefined;
  /** The factory state of the switch with this MAC address. */
  boot(mac: string, options: Options): SwitchBoot;
  /** Pure: the same view always gives the same entries. */
  plan(view: NetworkView, settings: SchemeSettings<Options>): Plan;
  /** Starts what runs on every replica, leader or not. `lead` is handed the result. */
  start?(replica: ReplicaContext): Companion;
  /** Starts whatever the scheme does beside installing rules. */
  lead(leadership: Leadership, settings: SchemeSettings<Options>, companion: Companion): LeaderHooks;
  /** How long a bootstrap waits on the scheme's own timers. The default timeout is longer by this much. */
  idleMs?(options: Options): number;
  /** The most entries that the scheme's paper allows each switch. */
  tableBounds?(view: NetworkView, plan: Plan): ReadonlyMap<string, number>;
  /** From the records of the bootstrap, whose times count from the first switch observed. */
  measure?(records: readonly LogRecord[]): SchemeMeasures;
}

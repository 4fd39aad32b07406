import { type ZodType, z } from 'zod';
import type { Replica, Resilience } from '../protocols/controller-config.js';
import type { LogRecord } from '../protocols/controller-log.js';
import { FAULT_KINDS, type FaultKind } from '../protocols/faults.js';
import type { SwitchBoot } from '../protocols/switch-boot.js';
import type { LeaderHooks, Leadership } from './leadership.js';
import type { Machine } from './machine/machine.js';
import type { NetworkView } from './network-view.js';
import type { Plan } from './plan.js';

export type SchemeOptions = Readonly<Record<string, unknown>>;

/** What the scenario chose. */
export interface SchemeSettings<Options = SchemeOptions> {
  readonly options: Options;
  readonly resilience: Resilience;
}

/** How a switch leaves the factory. It holds no IP address and no controller's address. */
export type FactoryState = Pick<
  SwitchBoot,
  'failMode' | 'rstp' | 'inBandRules' | 'rules' | 'meters' | 'ssh' | 'dhcp' | 'tls' | 'bfdIntervalMs'
>;

/** What runs beside Open vSwitch on every switch. */
export interface SwitchAgent<Options = SchemeOptions> {
  /**
   * Relative to the scheme's own file. Its default export comes from `defineAgent`. A file without one is run as a plain
   * program, which prints the line `ready` once it has started.
   */
  readonly file: string;
  /** For a plain program. */
  arguments?(mac: string, options: Options): readonly string[];
}

/** @experimental */
export interface ReplicaContext extends Machine {
  readonly self: Replica;
  readonly replicas: readonly Replica[];
  readonly broadcastIp: string;
  /** The name of the controller's one network interface. */
  readonly interface: string;
  hasMajority(): boolean;
  /** Draws from [0, 1), following the scenario's seed. */
  random(): number;
}

/**
 * Measures that only one paper defines: for the whole run, and by switch id.
 * @experimental
 */
export interface SchemeMeasures {
  readonly run: Record<string, number | null>;
  readonly switches: ReadonlyMap<string, Record<string, number | null>>;
}

export { FAULT_KINDS, type FaultKind };

/** One way to bootstrap an in-band control plane, as its author writes it. */
export interface SchemeDefinition<Options extends SchemeOptions = SchemeOptions, Companion = unknown> {
  /** Letters, digits, `.`, `_` and `-`. */
  readonly name: string;
  /** One line, for lists and reports. */
  readonly summary?: string;
  /** The schema of the scenario's `options`. It fills in defaults, and accepts its own output. Default: no options. */
  readonly options?: ZodType<Options>;
  /** Default: the mode `none`. */
  readonly defaultResilience?: Resilience;
  /** The reason why the scheme cannot run this set-up, if it cannot. Default: it runs only its default mode. */
  refuse?(setup: { readonly replicas: number; readonly resilience: Resilience }): string | undefined;
  /**
   * The reason why it cannot work on this network, if it cannot. ibctl asks before a run, and never in a controller: of
   * the network as it is wired, and without each link or switch that an event takes down.
   */
  refuseNetwork?(view: NetworkView, settings: SchemeSettings<Options>): string | undefined;
  /** The faults that its design does not survive, each with a sentence on why. A run that injects one repeats it. */
  readonly cannotSurvive?: Readonly<Partial<Record<FaultKind, string>>>;
  /** The factory state of the switch with this MAC address. */
  boot(mac: string, options: Options): FactoryState;
  /** What each switch should hold, for any view from the empty one on. Pure: the same view gives the same plan. */
  plan(view: NetworkView, settings: SchemeSettings<Options>): Plan;
  /** Starts whatever the leader does beside installing rules, each time that a replica takes the lead. */
  lead?(leadership: Leadership, settings: SchemeSettings<Options>, companion: Companion): LeaderHooks;
  /** How long a bootstrap waits on the scheme's own timers. The default timeout is longer by this much. */
  idleMs?(options: Options): number;
  readonly agent?: SwitchAgent<Options>;
  /** The controller follows ARP to a switch's MAC address. By default it keeps to the one that got the lease. */
  readonly followsArp?: boolean;
  /**
   * Starts what runs on every replica, leader or not. `lead` is handed the result.
   * @experimental
   */
  start?(replica: ReplicaContext, settings: SchemeSettings<Options>): Companion;
  /**
   * A switch boots only through a neighbour that its own controller manages, so several domains can share a network.
   * @experimental
   */
  readonly sharesNetwork?: boolean;
  /**
   * The managed network is one region around the first leader. A replica that it has not reached yet must not lead: it
   * would start a second region, which could not take in the first.
   * @experimental
   */
  readonly growsFromLeader?: boolean;
  /**
   * Makes it out of band: switches and controllers have their addresses on a management network with this one-way delay.
   * @experimental
   */
  management?(options: Options): { readonly delayMs: number };
  /**
   * The most entries that the scheme's paper allows each switch.
   * @experimental
   */
  tableBounds?(view: NetworkView, plan: Plan): ReadonlyMap<string, number>;
  /**
   * From the records of the bootstrap, whose times count from the first switch observed.
   * @experimental
   */
  measure?(records: readonly LogRecord[]): SchemeMeasures;
}

type Defaulted = 'summary' | 'options' | 'defaultResilience' | 'refuse' | 'lead';

/** A definition with its defaults filled in. */
export interface Scheme<Options extends SchemeOptions = SchemeOptions, Companion = unknown>
  extends Omit<SchemeDefinition<Options, Companion>, Defaulted>,
    Required<Pick<SchemeDefinition<Options, Companion>, Defaulted>> {
  boot(mac: string, options: Options): SwitchBoot;
}

/** Types a scheme's members after its options, and fills in those that it leaves out. */
export function defineScheme<Options extends SchemeOptions = SchemeOptions, Companion = unknown>(
  definition: SchemeDefinition<Options, Companion>,
): Scheme<Options, Companion> {
  const { name, agent, defaultResilience = { mode: 'none', k: 0 } } = definition;
  const refuse: Scheme['refuse'] = ({ resilience }) =>
    resilience.mode === defaultResilience.mode
      ? undefined
      : `${name} has only the mode ${defaultResilience.mode}. Leave resilience out.`;
  return {
    ...definition,
    summary: definition.summary ?? '',
    options: definition.options ?? (z.strictObject({}) as ZodType as ZodType<Options>),
    defaultResilience,
    refuse: definition.refuse ?? refuse,
    lead: definition.lead ?? (() => ({})),
    ...(agent && {
      boot: (mac, options) => ({
        ...definition.boot(mac, options),
        agent: [agent.file, ...(agent.arguments?.(mac, options) ?? [])],
      }),
    }),
  };
}

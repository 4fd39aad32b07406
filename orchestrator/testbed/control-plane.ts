import type { SwitchBoot } from '../../protocols/switch-boot.js';
import type { EventResult, Metrics, RouteResult, SwitchResult } from '../results/result.js';
import type { Change } from '../scenario/scenario.js';
import type { ScrapedTables, TablesByName } from './flow-tables.js';
import type { Wiring } from './wiring.js';
import type { EventMeter } from './workload.js';

/** What is under test: the controllers, and the state that they need their switches to boot in. */
export interface ControlPlane {
  /** Where the times of switches and events count from, once that moment has come. */
  readonly origin: number | undefined;
  /** Goes up with everything that may change a table. */
  readonly revision: number;
  /** Since when a converged network has been at rest, if that is known to be before it converged. */
  readonly restingSince?: number;
  /** How often it asks a switch for an echo at rest, if that is known. Evidence of a session may take this long. */
  readonly idleEchoMs?: number;
  /** How long after the clock its controllers are first started. */
  readonly startDelayMs?: number;
  /** Whether `leader` can ever name one. */
  readonly hasLeader: boolean;
  readonly measures: Measures;
  /** The TCP port that its controllers listen on. */
  readonly openflowPort: number;

  bootOf(switchName: string): SwitchBoot;
  /** A clearer error than the lab's, where the fault lies in the state that it asked for. */
  explainBoot?(error: Error): Error;
  /** In a node that has just got power. */
  start(controller: string): Promise<void>;
  /** The wiring has this change, and the lab is about to carry it out. */
  changing(change: Change): void;
  /** The lab is about to go down, and the controllers with it. */
  close(): void;

  /** The switches that it should control on the present wiring, or undefined if it must change nothing. */
  managed(): string[] | undefined;
  /** The first thing that keeps it from being converged, if any. Evidence counts from `since`. */
  obstacle(since: number): string | undefined;
  /** A sentence, if one of these changes is a fault that its design does not survive. */
  designLimit?(changes: readonly Change[]): string | undefined;
  /** While `managed` is undefined: waits until it has stood back, and names the switches whose tables must stay. */
  standstill?(deadline: number, event: string): Promise<string[]>;
  readTables(switchName: string): Promise<ScrapedTables>;

  /** How far the bootstrap has come, in a few words. */
  headway(): string;
  /** For a missed deadline: which switches are stuck where. */
  stuck(): string[];
  leader(): string | null;
  /** Where evidence has a time, it counts from `since`. */
  hasSession(switchName: string, controller: string, since: number): boolean;
  controllerStatus(controller: string): { leads: boolean; sessions: number };
  switchStatus(): { name: string; ip: string | null; phase: string }[];
  /** As link indexes. Both are empty where they are not known. */
  tree(): number[];
  routes(): RouteResult[];
}

/** The figures that only the control plane can give. What it leaves out stays null. */
export interface Measures {
  /** The rows of these switches so far. Those in `tables` have converged. */
  switches(names: readonly string[], tables: TablesByName | undefined): SwitchResult[];
  /** For a network that has just converged, with the rows of its managed switches. */
  bootstrap(rows: readonly SwitchResult[]): Partial<Metrics>;
  /** Throws a `RunFailure` if the tables of an undisturbed bootstrap are larger than they may be. */
  requireWithinBounds?(tables: TablesByName): void;
  /** Starts probes on the control paths; `after` is the wiring that an event will leave. */
  probe(event: { changes: readonly Change[]; after: Wiring }): Promise<EventMeter | undefined>;
  /** Call just before an event's changes. */
  follow(): EventAccount;
  /** Looks at the network while the lab sends nothing of its own. `moment` is for notes, as in `after the bootstrap`. */
  inspect?(moment: string): Promise<void>;
  /** What a reader should know. `routes` are as the bootstrap left them. */
  notes(routes: readonly RouteResult[]): string[];
}

export interface Aftermath {
  readonly changes: readonly Change[];
  readonly at: number;
  readonly before: Wiring;
  readonly after: Wiring;
}

export interface EventAccount {
  /** What the event did, whether or not the network recovered. */
  harm(aftermath: Aftermath): Partial<EventResult>;
  /** The times of a network that has converged again. */
  recovery(aftermath: Aftermath): Partial<EventResult>;
}

/** The switches that have power and a way to some controller. */
export function attendedSwitches(wiring: Wiring): string[] {
  return wiring.islands().flatMap(({ switches, controllers }) => (controllers.length > 0 ? switches : []));
}

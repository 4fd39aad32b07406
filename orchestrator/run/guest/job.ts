import type { Datapath, Environment, Result } from '../../results/result.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Progress } from '../progress.js';
import type { Report, Stop } from './orders.js';

/** What the host asks of the orchestrator in the guest. */
export interface Job {
  readonly scenario: Scenario;
  readonly datapath: Datapath;
  readonly watchOutside: boolean;
  readonly countAtRest: boolean;
  readonly usersPath: readonly string[];
  /** Present for a lab that is to stand. */
  readonly stop?: Stop;
}

/** A result as the guest knows it. The host adds the rest. */
export type GuestResult = Omit<Result, 'environment'> & { environment: Pick<Environment, 'versions'> };

export type Message =
  | { readonly progress: Progress }
  | { readonly capture: string; readonly interfaceIndexes: readonly number[] }
  | { readonly report: Report }
  | { readonly soFar: GuestResult }
  | { readonly result: GuestResult; readonly machineError?: string; readonly endedMs?: number };

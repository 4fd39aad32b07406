import type { Lab } from '../lab/lab.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Journal } from './journal.js';
import type { Waiter } from './waiter.js';
import type { Wiring } from './wiring.js';

/** What a run shows of itself to its control plane, its workloads and its meters. Times are the lab's. */
export interface RunContext {
  readonly scenario: Scenario;
  readonly lab: Lab;
  readonly wiring: Wiring;
  readonly waiter: Waiter;
  readonly journal: Journal;
  readonly controllersStartedAt: number | undefined;
  /** When the wiring last changed. */
  readonly changedAt: number;
  /** Waits until the network has converged on the present wiring. `failure` opens the reason if it never does. */
  converged(deadline: number, failure: string): Promise<void>;
}

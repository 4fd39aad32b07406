import type { Scenario } from '../scenario/scenario.js';

/** The cores that the scenario would keep busy in real time, on the machine that `auto` was calibrated on. */
export function demandOf({ topology, controllers }: Scenario): number {
  return 0.5 + 0.25 * controllers.length + 0.02 * topology.switches.length;
}

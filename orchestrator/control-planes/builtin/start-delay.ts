import { BROADCAST_MAC } from '../../../protocols/addresses.js';
import { schemeOf } from '../../../schemes/registry.js';
import { seededRandom } from '../../../topologies/random.js';
import type { Scenario } from '../../scenario/scenario.js';

/** RSTP's timers tick, and ARP tries again, once in this time. */
const PERIOD_MS = 1000;

/**
 * Replicas try to reach each other at whole seconds after their start, and RSTP opens ports at whole seconds after the
 * cabling. Started together, they would meet in the same race under every seed, and its winner would bias every mean.
 */
export function startDelayMs(scenario: Scenario, replicas: number): number {
  if (replicas < 2 || !schemeOf(scenario).boot(BROADCAST_MAC, scenario.options).rstp) return 0;
  return Math.floor(seededRandom(scenario.seed + 3)() * PERIOD_MS);
}

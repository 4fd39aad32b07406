import type { Scenario } from '../scenario/scenario.js';
import { demandOf } from './demand.js';
import type { HostSpeed } from './host-report.js';
import { roomFor, TOLERATED } from './strain.js';
import { nodesOf } from './verdict.js';

export const LARGEST_SLOWDOWN = 100;
/** The strain aimed at. Runs of one scenario differ, and one that must be repeated costs more than the margin. */
const AIM = 0.8;
/** A run that was host-bound understates what it needs, since the waiting itself lengthened it. */
const REPEAT = { margin: 1.5, atLeast: 1.5, atMost: 4 };

const bounded = (factor: number) => Math.min(LARGEST_SLOWDOWN, Math.max(1, Math.ceil(factor)));

export function autoSlowdown(scenario: Scenario, host: HostSpeed): number {
  const needed = demandOf(scenario) * host.slowness;
  return bounded(needed / (roomFor(nodesOf(scenario), host) * TOLERATED.share * AIM));
}

/** What a lab is told: the scenario's number, or how to pick one. */
export function slowdownFor(scenario: Scenario): number | ((host: HostSpeed) => number) {
  return scenario.slowdown === 'auto' ? (host) => autoSlowdown(scenario, host) : scenario.slowdown;
}

/** The factor for another try, after a run with this strain. */
export function slowerThan(slowdown: number, strain: number): number {
  return bounded(slowdown * Math.min(REPEAT.atMost, Math.max(REPEAT.atLeast, REPEAT.margin * strain)));
}

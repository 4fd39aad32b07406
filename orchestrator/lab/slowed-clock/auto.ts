import type { HostSpeed } from '../../results/host-report.js';
import { MAX_SLOWDOWN } from '../../scenario/limits.js';
import type { Scenario } from '../../scenario/scenario.js';
import { demandOf } from './demand.js';
import type { SlowedClockOptions } from './options.js';
import { roomFor, TOLERATED, usefulCores } from './strain.js';
import { nodesOf, stallLimitOf } from './verdict.js';

/** The strain aimed at. Runs of one scenario differ, and one that must be repeated costs more than the margin. */
const AIM = 0.8;
/** A run that was host-bound understates what it needs, since the waiting itself lengthened it. */
const REPEAT = { margin: 1.5, atLeast: 1.5, atMost: 4 };

const bounded = (factor: number) => Math.min(MAX_SLOWDOWN, Math.max(1, Math.ceil(factor)));

/** Of the cores that it could have, a lab at its busiest should use this share. */
const USED_SHARE = TOLERATED.share * AIM;

/** The share of the cores that each of so many labs may count on. */
export const shareAmong = (labs: number): number => 1 / (1 + USED_SHARE * (labs - 1));

/** A glance at a host on which labs come and go says nothing, so each of them counts as using its share all the time. */
function roomAmong(labs: number, nodes: number, { cores, stolen }: HostSpeed): number {
  return Math.min(usefulCores(nodes), (cores - stolen) * shareAmong(labs));
}

export function autoSlowdown(scenario: Scenario, host: HostSpeed, labs = 1): number {
  const needed = demandOf(scenario) * host.slowness;
  const room = labs > 1 ? roomAmong(labs, nodesOf(scenario), host) : roomFor(nodesOf(scenario), host);
  return bounded(needed / (room * USED_SHARE));
}

/** What a lab is told: the factor of this attempt, else the scenario's, else how to pick one. */
export function clockOptionsFor(
  scenario: Scenario,
  { slowdown, labsAtOnce }: { slowdown?: number; labsAtOnce?: number },
): SlowedClockOptions {
  const asked = slowdown ?? scenario.slowdown;
  return {
    slowdown: asked === 'auto' ? (host) => autoSlowdown(scenario, host, labsAtOnce) : asked,
    stallLimitMs: stallLimitOf(scenario),
  };
}

/** The factor for another try, after a run with this strain. */
export function slowerThan(slowdown: number, strain: number): number {
  return bounded(slowdown * Math.min(REPEAT.atMost, Math.max(REPEAT.atLeast, REPEAT.margin * strain)));
}

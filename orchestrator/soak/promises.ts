import type { Change } from '../scenario/change.js';
import type { Bounds, Scenario } from '../scenario/scenario.js';
import { Wiring } from '../testbed/wiring.js';

/** A soak's events are single changes. One with a time falls into the bootstrap. */
export type Step = Change & { readonly atMs?: number };

/** A lossy link may be given up, and a flapping one is away half the time, so no promise can rest on either. */
export function asIfLost(change: Change, usualLoss = 0): Change {
  if (change.kind === 'link-flap') return { kind: 'link-down', link: change.link, cable: change.cable };
  if (change.kind !== 'link-set') return change;
  return {
    kind: (change.set.loss ?? 0) > usualLoss ? 'link-silent' : 'link-up',
    link: change.link,
    cable: change.cable,
  };
}

const usualLossAt = (start: Wiring, step: Step) =>
  step.kind === 'link-set' ? start.impairmentOf(start.linkOf(step)).loss : 0;

/** Whether after some step a lossy link is the only way to a switch. */
export function hangsByLossyLink(scenario: Scenario, steps: readonly Step[]): boolean {
  const start = Wiring.for(scenario);
  const [actual, withoutLossy] = [start.copy(), start.copy()];
  return steps.some((step) => {
    actual.apply(step);
    withoutLossy.apply(step.kind === 'link-set' ? asIfLost(step, usualLossAt(start, step)) : step);
    return withoutLossy.islands().length > actual.islands().length;
  });
}

/**
 * What replication promises of each step: no lost probe and no dropped session. It holds while there is a majority,
 * at most `k` faults are present, and nothing hangs by a lossy or flapping link alone.
 */
export function promisesOf(scenario: Scenario, steps: readonly Step[]): Record<string, Bounds> {
  const { mode, k } = scenario.resilience;
  const promises: Record<string, Bounds> = {};
  if (mode !== 'replication') return promises;

  const start = Wiring.for(scenario);
  const [actual, cautious] = [start.copy(), start.copy()];
  const isCovered = () =>
    cautious.off.size + cautious.links.filter((link) => cautious.stateOf(link) !== 'up').length <= k &&
    cautious.managed() !== undefined &&
    cautious.islands().length === actual.islands().length;
  for (const [index, step] of steps.entries()) {
    const wasCovered = isCovered();
    actual.apply(step);
    cautious.apply(asIfLost(step, usualLossAt(start, step)));
    if (wasCovered && isCovered() && step.atMs === undefined) {
      for (const figure of ['lostProbes', 'sessionsDropped']) promises[`events.${index}.${figure}`] = { max: 0 };
    }
    if (step.kind === 'link-flap') cautious.apply(step);
  }
  return promises;
}

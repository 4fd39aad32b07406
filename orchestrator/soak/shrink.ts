import type { Result } from '../results/result.js';
import { targetOf } from '../run/events/event-results.js';
import { missedExpectations } from '../run/expectations.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Step } from './promises.js';

export const FAILURE_KINDS = ['bootstrap', 'recovery', 'expectation', 'error'] as const;

export interface Failure {
  readonly kind: (typeof FAILURE_KINDS)[number];
  /** How many of the steps had begun when it showed. */
  readonly steps: number;
  /** A figure that it was to bound has no value, as when the events that gave it one are left out. */
  readonly unmeasured?: boolean;
}

export const areAlike = (one: Failure, other: Failure): boolean =>
  one.kind === other.kind && one.unmeasured === other.unmeasured;

export function failureOf({ expect }: Scenario, result: Result): Failure | undefined {
  if (result.status === 'passed' || result.status === 'interrupted') return undefined;
  const steps = result.events.findLastIndex(({ atMs }) => atMs !== null) + 1;
  if (result.status === 'error') return { kind: 'error', steps };
  if (!result.network.bootstrapped) return { kind: 'bootstrap', steps };
  const missed = missedExpectations(expect, result).find((sentence) => result.reason?.includes(sentence));
  if (!missed) return { kind: 'recovery', steps };
  const index = /^events\.(\d+)/.exec(missed)?.[1];
  const unmeasured = missed.includes('did not measure');
  return { kind: 'expectation', steps: index === undefined ? steps : Number(index) + 1, unmeasured };
}

/** Whether those steps fail as the whole did; `stop` if there is no time left to try. */
export type Trial = (steps: readonly Step[]) => Promise<boolean | 'stop'>;

/** What a fault and its repair have in common. */
function victimOf(step: Step): string {
  return 'link' in step ? `${step.link.toSorted()} ${step.cable ?? 1}` : targetOf(step);
}

/**
 * Looks for fewer steps that still fail, until no step and no fault with its repair can be left out. A trial is a whole
 * run, so the likeliest short lists come first: the last step begun, alone or with those on the same victim.
 * Resolves to false if it was stopped.
 */
export async function shrink(all: readonly Step[], begun: number, fails: Trial): Promise<boolean> {
  let best = all;
  const tried = new Set<string>();
  const last = all[begun - 1];
  const upToFailure = all.slice(0, begun);
  const onVictim = upToFailure.filter((step) => last && victimOf(step) === victimOf(last));
  let candidates = [upToFailure.slice(-1), onVictim.slice(-2), upToFailure, ...withoutOne(upToFailure)];
  for (let steps = candidates.shift(); steps; steps = candidates.shift()) {
    const key = steps.map((step) => all.indexOf(step)).join();
    if (steps.length >= best.length || tried.has(key)) continue;
    tried.add(key);
    const verdict = await fails(steps);
    if (verdict === 'stop') return false;
    if (verdict) [best, candidates] = [steps, withoutOne(steps)];
  }
  return true;
}

/** Without a step and the next on its victim, and then without a single step. */
function withoutOne(steps: readonly Step[]): Step[][] {
  const withoutPair = steps.flatMap((step, index) => {
    const next = steps.slice(index + 1).find((other) => victimOf(other) === victimOf(step));
    return next ? [steps.filter((each) => each !== step && each !== next)] : [];
  });
  return [...withoutPair, ...steps.map((_, index) => steps.toSpliced(index, 1))];
}

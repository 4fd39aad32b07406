// Testing again after every new run would find an effect in any noise, sooner or later. So a study that adds runs until
// its claims are decided is tested only at a few sizes, the looks, and these share the 5% of a single test.

import { groupBy } from '../../protocols/group-by.js';
import { SIGNIFICANCE } from '../sweep/statistics.js';
import type { SweepRun } from '../sweep/sweep-result.js';

/** In repetitions of a case. */
export const LOOKS = [3, 6, 12, 30, 60, 120, 240, 480, 960] as const;
export const DEFAULT_LIMIT = 30;
const FULL_LOOKS = 4;

/** 1% at each of the first four looks, and at each later one half of the last. That is under 5% in all. */
export function riskAtLook(size: number): number {
  const earlier = LOOKS.filter((look) => look < size).length;
  return SIGNIFICANCE / (FULL_LOOKS + 1) / 2 ** Math.max(0, earlier + 1 - FULL_LOOKS);
}

export const nextLook = (size: number): number | undefined => LOOKS.find((look) => look > size);

/** How many repetitions each case has without a gap. */
export function repetitionsMade(runs: readonly SweepRun[]): Map<string, number> {
  const counts = [...groupBy(runs, (run) => run.case)].map(([name, own]) => {
    const made = new Set(own.map(({ repetition }) => repetition));
    let count = 0;
    while (made.has(count + 1)) count++;
    return [name, count] as const;
  });
  return new Map(counts);
}

/** Each case up to the last look that it has completed. Before the first that is one run, which decides no mean. */
export function upToLastLook(runs: readonly SweepRun[]): SweepRun[] {
  const made = repetitionsMade(runs);
  return runs.filter((run) => run.repetition <= (LOOKS.findLast((look) => look <= (made.get(run.case) ?? 0)) ?? 1));
}

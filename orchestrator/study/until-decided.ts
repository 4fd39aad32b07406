import type { SweepResult } from '../sweep/sweep-result.js';
import { evaluateClaim } from './claims.js';
import { currentRuns } from './evidence.js';
import { nextLook, repetitionsMade } from './looks.js';
import type { Paper } from './paper-file.js';

/** From this size on, the forecast is good enough to give up a group that would need several times the limit. */
const GIVE_UP = { fromSize: 12, timesLimit: 4 };

export interface Round {
  /** What each of these cases is to reach. */
  readonly repetitions: ReadonlyMap<string, number>;
  /** The ids of the claims that it is made for. */
  readonly claims: readonly string[];
}

/**
 * Takes the open groups of the inconclusive claims to their next look, the smallest first. Null when none is left
 * that `limit` repetitions could decide. Only groups wholly among the `allowed` cases get runs.
 */
export function nextRound(
  paper: Paper,
  sweep: Pick<SweepResult, 'runs' | 'missing'>,
  limit: number,
  allowed: ReadonlySet<string>,
): Round | null {
  const current = { ...currentRuns(sweep, paper), isSequential: true };
  const made = repetitionsMade(current.runs);
  const steps = paper.claims.flatMap((claim) =>
    evaluateClaim(claim, paper, current).open.flatMap(({ cases, size, needs }) => {
      const look = nextLook(Math.min(...cases.map((name) => made.get(name) ?? 0))) ?? Infinity;
      if (look > limit || !cases.every((name) => allowed.has(name))) return [];
      const isHopeless = size >= GIVE_UP.fromSize && (needs() ?? 0) > GIVE_UP.timesLimit * limit;
      return isHopeless ? [] : { id: claim.id, cases, look };
    }),
  );
  if (steps.length === 0) return null;
  const smallest = Math.min(...steps.map(({ look }) => look));
  const first = steps.filter(({ look }) => look === smallest);
  return {
    repetitions: new Map(first.flatMap(({ cases }) => cases.map((name) => [name, smallest] as const))),
    claims: [...new Set(first.map(({ id }) => id))],
  };
}

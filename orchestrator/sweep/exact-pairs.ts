// On uml nothing but ibctl's own code can tell apart two runs of one scenario, one seed and the same other software.
import { createHash } from 'node:crypto';
import type { Result } from '../results/result.js';

/** Digests of all that decides an exact run. Both are null for a run in real time. */
export interface Origin {
  /** The scenario with its seed, and the software that is not ibctl's. */
  readonly conditions: string | null;
  /** ibctl's code in the lab, and that of a user's scheme. */
  readonly code: string | null;
}

export const ORIGIN_FIELDS = ['conditions', 'code'] as const;

export function originOf({ scenario, environment: { exact, datapath }, schemeFile }: Result): Origin {
  if (!exact) return { conditions: null, code: null };
  const { ibctl, ...software } = exact.software;
  const settings = { ...scenario, name: null, folder: null };
  const all = [
    settings,
    Object.entries(software).sort(),
    datapath,
    exact.systemCallUs,
    exact.watchOutside,
    exact.countAtRest,
  ];
  // A letter leads, so that a spreadsheet never takes a digest for a number.
  const digest = (value: unknown) =>
    `h${createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 11)}`;
  return { conditions: digest(all), code: digest([ibctl, schemeFile?.digest]) };
}

interface Run extends Origin {
  readonly case: string;
  readonly passed: boolean;
  readonly metrics: Readonly<Record<string, number>>;
}

export interface Move {
  case: string;
  /** How many of the case's pairs differ. */
  pairs: number;
  /** `status` among them, if one run passed and the other did not. */
  metrics: string[];
  /** A pair differs although the code is the same too, which must not happen. */
  unexplained: boolean;
}

export interface ExactComparison {
  /** How many runs have a partner under the same conditions. */
  pairs: number;
  moved: Move[];
}

export function compareExactly(baseline: readonly Run[], candidate: readonly Run[]): ExactComparison {
  const keyOf = (run: Run) => `${run.conditions} ${run.case}`;
  const partners = new Map(baseline.filter(({ conditions }) => conditions).map((run) => [keyOf(run), run]));
  const moved = new Map<string, Move>();
  let pairs = 0;
  for (const after of candidate) {
    const before = partners.get(keyOf(after));
    if (!before) continue;
    pairs++;
    // A metric that only the candidate has is new, and has not moved.
    const metrics = Object.keys(before.metrics).filter((path) => before.metrics[path] !== after.metrics[path]);
    if (before.passed !== after.passed) metrics.unshift('status');
    if (metrics.length === 0) continue;
    const sofar = moved.get(after.case);
    moved.set(after.case, {
      case: after.case,
      pairs: (sofar?.pairs ?? 0) + 1,
      metrics: [...new Set([...(sofar?.metrics ?? []), ...metrics])],
      unexplained: sofar?.unexplained || before.code === after.code,
    });
  }
  return { pairs, moved: [...moved.values()] };
}

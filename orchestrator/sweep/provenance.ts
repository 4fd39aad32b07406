import type { Environment, Result } from '../results/result.js';
import { listOf } from '../scenario/document/key-error.js';

/** How far a run's times can be trusted, and which code gave them. Null is unknown, as in results of an older ibctl. */
export interface Provenance {
  readonly hostBound: boolean | null;
  readonly slowdown: number | null;
  readonly revision: string | null;
}

export const PROVENANCE_FIELDS = ['hostBound', 'slowdown', 'revision'] as const;
export const UNKNOWN = 'unknown';

export function provenanceOf({ hostBound, slowdown, revision }: Environment): Provenance {
  return { hostBound: hostBound ?? null, slowdown: slowdown ?? null, revision: revision ?? null };
}

export function provenancesOf(runs: readonly { result: Result }[]): (Provenance & { isExact: boolean })[] {
  return runs.map(({ result: { environment } }) => ({ ...provenanceOf(environment), isExact: 'exact' in environment }));
}

export function isHostBound({ result }: { result: Result }): boolean {
  return result.environment.hostBound === true;
}

/** Such as `4`, `2 to 8` or `unknown`. */
export function slowdownText(runs: readonly Provenance[]): string {
  const factors = runs.flatMap(({ slowdown }) => slowdown ?? []);
  if (factors.length === 0) return UNKNOWN;
  const range = [...new Set([Math.min(...factors), Math.max(...factors)])].join(' to ');
  return factors.length < runs.length ? `${range}, partly ${UNKNOWN}` : range;
}

/** `yes`, `no` or `unknown` where the runs agree, and otherwise counts, such as `1 of 3`. */
export function hostBoundText(runs: readonly Provenance[]): string {
  const count = (verdict: boolean | null) => runs.filter(({ hostBound }) => hostBound === verdict).length;
  if (count(null) === runs.length) return UNKNOWN;
  if (count(false) === runs.length) return 'no';
  if (count(true) === runs.length) return 'yes';
  return `${count(true)} of ${runs.length}${count(null) > 0 ? `, ${count(null)} ${UNKNOWN}` : ''}`;
}

export function revisionsOf(runs: readonly Provenance[]): string[] {
  return [...new Set(runs.map(({ revision }) => revision?.replace(/^([\da-f]{12})[\da-f]+/, '$1') ?? UNKNOWN))];
}

export function describeProvenance(runs: readonly Provenance[]): string {
  return `slowdown ${slowdownText(runs)}; host-bound: ${hostBoundText(runs)}; commit ${listOf(revisionsOf(runs), 5)}`;
}

/** What a reader must know before quoting figures of these runs. */
export function provenanceWarnings(runs: readonly (Provenance & { isExact?: boolean })[]): string[] {
  const bound = runs.filter(({ hostBound }) => hostBound).length;
  const unjudged = runs.filter(({ hostBound }) => hostBound === null).length;
  const revisions = revisionsOf(runs);
  const share = (count: number) => (runs.length === 1 ? 'this run' : `${count} of the ${runs.length} runs`);
  const warnings = [
    bound > 0 &&
      `Repeat host-bound runs on uml, or at a larger slowdown. The host's speed shaped the times of ${share(bound)}.`,
    unjudged > 0 && `An older ibctl made ${share(unjudged)}, and did not record whether the host shaped the times.`,
    new Set(runs.map(({ isExact }) => isExact)).size > 1 &&
      'Compare times only within one backend. Some runs were made on uml and others on netns or Docker, where computing takes a different amount of lab time.',
    revisions.length > 1 && `The runs come from different commits: ${listOf(revisions, 5)}.`,
  ];
  return warnings.filter((warning) => warning !== false);
}

export interface Prerequisite {
  readonly name: string;
  readonly met: boolean;
  /** It is there, but in a version that will not do. */
  readonly outdated?: boolean;
  /** Present if labs run without it too: what they lack then. */
  readonly without?: string;
  /** What was found, or what is wrong. */
  readonly detail: string;
  /** What to run or do when it is not met. */
  readonly mend: string;
}

/** One indented line for each mend, with all that it mends; empty when everything is met. */
export function describeUnmet(prerequisites: readonly Prerequisite[]): string {
  const faultsByMend = new Map<string, string[]>();
  for (const { met, detail, mend } of prerequisites) {
    if (!met) faultsByMend.set(mend, [...(faultsByMend.get(mend) ?? []), detail]);
  }
  return [...faultsByMend].map(([mend, faults]) => `  ${faults.join('; ')}. Mend: ${mend}`).join('\n');
}

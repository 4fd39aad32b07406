import { SIGNIFICANCE } from '../sweep/statistics.js';
import { type Level, USUAL } from './estimate.js';
import { type Finding, finding } from './finding.js';
import { LOOKS, riskAtLook } from './looks.js';
import type { Group } from './query.js';

export type Outcome = [holds: boolean | null, text: string];

/** The test of a claim in one of its groups. */
export interface Trial {
  readonly name: string;
  /** The cases whose further runs would sharpen it, and the repetitions that it has of them. */
  readonly cases: readonly string[];
  readonly size: number;
  /** The repetitions that would decide it, where that does not depend on their spread. */
  readonly enough?: number;
  at(level: Level): Outcome;
}

/** A finding, with what it would take to decide it if it is open. */
export interface Ruling extends Pick<Trial, 'cases' | 'size'> {
  readonly finding: Finding;
  /** Repetitions of each case. Null while the spread is unknown, and infinite beyond the last look. */
  needs(): number | null;
}

export function trialOf(name: string, groups: readonly Group[], at: Trial['at']): Trial {
  const cases = [...new Set(groups.flatMap((group) => group.cases))];
  return { name, cases, size: Math.min(...groups.map(({ values }) => values.length)), at };
}

/** The groups up to the last repetition that all have reached, so that a test of them all is made at one look. */
export function atOneLook(groups: readonly Group[]): Group[] {
  const last = Math.min(...groups.map(({ repetitions }) => Math.max(...repetitions)));
  return groups.map((group) => only(group, (repetition) => repetition <= last)).filter(({ values }) => values.length);
}

export function only(group: Group, isKept: (repetition: number) => boolean): Group {
  const kept = <Item>(items: readonly Item[]) => items.filter((_, at) => isKept(group.repetitions[at] ?? 0));
  return { ...group, values: kept(group.values), seeds: kept(group.seeds), repetitions: kept(group.repetitions) };
}

/**
 * A claim holds only if every group bears it out, so chance gains nothing from many groups. But any one of them can
 * refute it, so for a contradiction they share the risk (Bonferroni).
 */
export function rule(trials: readonly Trial[], isSequential: boolean): Ruling[] {
  const risk = isSequential ? riskAtLook : USUAL.risk;
  const outcomeOf = (trial: Trial, supposedSize?: number): Outcome => {
    const outcome = trial.at({ risk, supposedSize });
    return outcome[0] === false ? trial.at({ risk: (size) => risk(size) / trials.length, supposedSize }) : outcome;
  };
  const forecast = (trial: Trial) =>
    LOOKS.find((look) => look > trial.size && outcomeOf(trial, look)[0] !== null) ?? Infinity;
  return trials.map((trial) => {
    const [holds, text] = outcomeOf(trial);
    const { name, cases, size, enough } = trial;
    const needs = () => enough ?? (size < 2 ? null : forecast(trial));
    return { finding: finding(holds, name, text), cases, size, needs };
  });
}

/** With none of so many runs past a bound, the share of all runs that pass it is below this, at 95% confidence. */
export const shareBeyond = (runs: number): number => 1 - SIGNIFICANCE ** (1 / runs);

export const runsToShow = (share: number): number => Math.ceil(Math.log(SIGNIFICANCE) / Math.log(1 - share));

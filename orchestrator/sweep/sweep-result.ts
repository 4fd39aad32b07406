import type { Result } from '../results/result.js';

/** What sets one case apart, as text, by the sweep's keys. A key that the case does not set is absent. */
export type CaseValues = Readonly<Record<string, string>>;

export interface PlannedRun {
  /** Also the name of the run's folder. */
  id: string;
  /** The same for all repetitions of a case, such as `topology=ring-4 scheme=hhc`. */
  case: string;
  /** `part` comes first, in a sweep that has parts. */
  values: CaseValues;
  /** From 1. */
  repetition: number;
  seed: number;
}

export interface SweepRun extends PlannedRun {
  directory: string;
  result: Result;
}

export interface Statistics {
  n: number;
  mean: number;
  median: number;
  min: number;
  max: number;
  /** The sample's standard deviation and Student's 95% interval of the mean; null for a single value. */
  sd: number | null;
  ci95Low: number | null;
  ci95High: number | null;
}

/** One metric of one case. A case that measured nothing has one row, whose `metric` is null. */
export interface SummaryRow {
  case: string;
  values: CaseValues;
  /** The case's finished runs, and how many of them did not pass. */
  runs: number;
  failed: number;
  /** How many of them were host-bound, and the least and greatest factor. Null if no run recorded it. */
  hostBoundRuns: number | null;
  minSlowdown: number | null;
  maxSlowdown: number | null;
  /** A path such as `fto.mean`. */
  metric: string | null;
  statistics: Statistics | null;
}

/** One sweep folder, or the shards of one sweep together. */
export interface SweepResult {
  name: string;
  description: string | null;
  directories: string[];
  /** The keys that vary, in the file's order. */
  keys: string[];
  /** The paths of the metrics that some run measured. */
  metrics: string[];
  /** The finished runs, failed ones included, by case and then repetition. */
  runs: SweepRun[];
  /** Planned, but in none of the folders: of another shard or part, or not yet run. */
  missing: PlannedRun[];
  summary: SummaryRow[];
  /** Runs were added until a study's claims were decided, which its verdicts must allow for. */
  isSequential?: boolean;
}

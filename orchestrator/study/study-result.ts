export interface Axis {
  /** With its unit, such as `GBCT (s)`. */
  title: string;
  scale: 'linear' | 'log';
  /** The quantity can be negative, as a difference can. Otherwise an interval is drawn down to zero at most. */
  signed?: boolean;
}

export interface Point {
  x: number | string;
  /** For our own series, the mean of `n` values, with its 95% interval where n > 1. */
  y: number;
  n: number | null;
  low: number | null;
  high: number | null;
}

export interface Series {
  name: string;
  source: 'ours' | 'paper';
  points: Point[];
}

export interface Figure {
  /** Fit for a file name, such as `figure-7`. */
  id: string;
  title: string;
  note: string | null;
  /** Bars are grouped by x, which is text, in the order of first appearance. Lines have numbers for x. */
  kind: 'bars' | 'lines';
  x: Axis;
  y: Axis;
  /** Empty when none of the figure's runs was made. */
  series: Series[];
}

/** Our values beside the paper's. Numbers are already rounded; null is a value not measured or not stated. */
export interface Table {
  id: string;
  title: string;
  note: string | null;
  columns: string[];
  /** How many of the first columns say what a row is of; one, if absent. */
  keyColumns?: number;
  rows: (string | number | null)[][];
}

/** `inconclusive` was run, and the runs do not decide it. No run here could decide one that is `not testable`. */
export type Verdict = 'holds' | 'does not hold' | 'inconclusive' | 'not run' | 'not testable';

/** What a check found for one group, such as one topology. `inconclusive` is a group too small or too noisy to tell. */
export interface Finding {
  readonly verdict: Verdict;
  readonly text: string;
}

/** A forecast of what would decide a claim, if its means and spreads stay as they are. */
export interface Needs {
  /** Further runs, in all. */
  runs: number;
  /** What the case that needs most must reach. */
  repetitions: number;
  /** More may be needed: a spread is still unknown, or a mean lies too near its bound. */
  isLeast: boolean;
}

export interface Claim {
  id: string;
  statement: string;
  /** Where the paper makes it, such as `Section 7.1`. */
  source: string;
  verdict: Verdict;
  /** The figures that decided it, or why none did. */
  evidence: string;
  /** Some of the cases that bear on it have no run. */
  partial: boolean;
  /** Why it could hardly have come out otherwise here. It then checks our code, and is no evidence for the paper. */
  byConstruction: string | null;
  /** For a claim that does not hold: whether that lies in our code, our set-up, our reading or the paper. */
  cause: string | null;
  /** The study's authors make it, and the paper does not. */
  ours: boolean;
  /** The parts of `evidence`, which names only the first few findings. */
  findings: Finding[];
  caveats: string[];
  /** The id of the table that it is about. */
  table: string | null;
  /** For an inconclusive claim that more runs could decide. */
  needs: Needs | null;
}

/** What became of one table or figure of the paper. */
export interface Coverage {
  paper: string;
  /** The ids of our figures and tables. Without any, `note` gives the reason. */
  ours: string[];
  note: string | null;
}

export interface StudyResult {
  name: string;
  title: string;
  citation: string | null;
  /** Where our set-up departs from the paper's. */
  notes: string[];
  /** How the runs were made and judged; a sentence each. */
  method: string[];
  /** What the full study has and these folders lack, after `--quick`, `--part` or a stop; a sentence each. */
  leftOut: string[];
  coverage: Coverage[];
  figures: Figure[];
  tables: Table[];
  claims: Claim[];
}

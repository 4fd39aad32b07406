import { sum } from 'simple-statistics';
import { groupBy } from '../../protocols/group-by.js';
import { isHostBound } from '../sweep/provenance.js';
import { selects } from '../sweep/selector.js';
import { hasFailed } from '../sweep/summary.js';
import type { PlannedRun, SweepResult, SweepRun } from '../sweep/sweep-result.js';
import { check } from './checks.js';
import { isAtPrice, isEvidence, neverSettled } from './evidence.js';
import { figuresText, judge } from './finding.js';
import { isOnLargerSide } from './less.js';
import { LOOKS, upToLastLook } from './looks.js';
import { resolutionNotes } from './outages.js';
import type { Paper, PaperClaim, Query } from './paper-file.js';
import { hasValue, operands, refine } from './query.js';
import type { Claim, Needs, Verdict } from './study-result.js';
import type { Ruling } from './trial.js';

const CULPRITS = { code: 'Our code', 'set-up': 'Our set-up', reading: 'Our reading of the paper', paper: 'The paper' };

export type StudyRuns = Pick<SweepResult, 'runs' | 'missing' | 'isSequential'>;

/** The claim with its verdict, and the groups whose further runs could still decide it. */
export function evaluateClaim(claim: PaperClaim, paper: Paper, sweep: StudyRuns): { claim: Claim; open: Ruling[] } {
  const { id, statement, source, untested, notTestable, cause } = claim;
  const queries = queriesOf(claim, paper).flatMap(operands);
  const queriesOn = ({ values }: PlannedRun) => queries.filter(({ where = {} }) => selects(where, values));
  const behind = sweep.runs.filter((run) => queriesOn(run).length > 0);
  const lacking = sweep.missing.filter((run) => queriesOn(run).length > 0);
  const trusted = behind.filter((run) => isEvidence(run, paper));
  // A run that failed before it measured may have been the worst of all.
  const cutShort = trusted.filter((run) => hasFailed(run) && !queriesOn(run).every((query) => hasValue(run, query)));

  const { isSequential = false } = sweep;
  // One run past a bound refutes it whenever it comes, so that check need not wait for a look.
  const looked = isSequential && !claim.within?.always ? upToLastLook(behind) : behind;
  const counting = looked.filter((run) => isEvidence(run, paper));
  const rulings = check(claim, paper, counting, isSequential);
  const findings = rulings.map((ruling) => ruling.finding);
  const judged = judge(findings);
  // An overloaded network that never got as far as the measurement is no sign that it would have been the faster one.
  const isExcused = (run: SweepRun) => claim.less && neverSettled(run, paper) && isOnLargerSide(run, claim.less);
  const isUndermined = !cutShort.every(isExcused) || caseCount(trusted) < caseCount(behind);
  const wasRun = findings.length > 0 || isUndermined || (behind.length > 0 && lacking.length === 0);
  const offPrice = claim.priced === true && trusted.some((run) => !isAtPrice(run, paper));
  const setAside = notTestable ?? (offPrice ? priceNote(paper) : undefined);
  const tested = judged.verdict === 'holds' && isUndermined ? 'inconclusive' : judged.verdict;
  const verdict: Verdict = notTestable ? 'not testable' : !wasRun || offPrice ? 'not run' : tested;

  const open = verdict === 'inconclusive' ? rulings.filter(({ finding }) => finding.verdict === 'inconclusive') : [];
  const needs = needsOf(open, behind);
  const remarks = [
    ...(claim.remark ? [claim.remark] : []),
    ...(needs ? [needsText(needs, open)] : []),
    ...caveats(behind, trusted, lacking, cutShort, paper),
    ...resolutionNotes(queries, trusted),
  ];
  // Its figures are still shown, but without the words of a verdict.
  const figures = findings.length > 0 ? [`These runs give: ${figuresText(findings)}.`] : [];
  const grounds = setAside
    ? [setAside, ...figures]
    : [untested ?? (behind.length > 0 ? judged.evidence : 'None of its cases has a run.')];
  const explanation = cause ? `${CULPRITS[cause.in]}. ${cause.because}` : 'Not established.';
  return {
    open,
    claim: {
      id,
      statement,
      source,
      verdict,
      evidence: [...grounds, ...remarks].join(' '),
      partial: wasRun && caseCount([...behind, ...lacking]) > caseCount(behind),
      byConstruction: claim.byConstruction ?? null,
      cause: verdict === 'does not hold' ? explanation : null,
      ours: claim.ours ?? false,
      findings: setAside ? [] : findings,
      caveats: remarks,
      table: claim.matches?.table ?? null,
      needs,
    },
  };
}

/** The queries that a claim is judged by. */
export function queriesOf({ less, within, trend, matches }: PaperClaim, paper: Paper): Query[] {
  if (less) return [less, refine(less, less.than)];
  const table = paper.tables.find(({ id }) => id === matches?.table);
  if (table) return table.rows.map((row) => refine(table, row));
  return [within ?? trend ?? []].flat();
}

const priceNote = ({ price }: Paper) =>
  `It is about the paper's CPUs, so it needs runs on uml at the fitted price of ${price?.systemCall} a system call.`;

const BEYOND = Math.max(...LOOKS);

function needsOf(open: readonly Ruling[], made: readonly SweepRun[]): Needs | null {
  const wanted = new Map<string, number>();
  let isLeast = false;
  for (const ruling of open.filter(({ cases }) => cases.length > 0)) {
    const count = ruling.needs();
    isLeast ||= count === null || count === Infinity;
    for (const name of ruling.cases)
      wanted.set(name, Math.max(wanted.get(name) ?? 0, Math.min(count ?? LOOKS[0], BEYOND)));
  }
  const runsOf = groupBy(made, (run) => run.case);
  const runs = sum([...wanted].map(([name, count]) => Math.max(0, count - (runsOf.get(name)?.length ?? 0))));
  return runs > 0 ? { runs, repetitions: Math.max(...wanted.values()), isLeast } : null;
}

function needsText({ runs, repetitions, isLeast }: Needs, open: readonly Ruling[]): string {
  const cases = new Set(open.flatMap((ruling) => ruling.cases)).size;
  const where =
    cases === 1 ? `${repetitions} repetitions of its case` : `up to ${repetitions} repetitions of ${cases} cases`;
  return `Deciding it would take ${isLeast ? 'at least' : 'about'} ${runs} more ${runs === 1 ? 'run' : 'runs'}, for ${where}.`;
}

function caseCount(runs: readonly PlannedRun[]): number {
  return new Set(runs.map((run) => run.case)).size;
}

function caveats(
  behind: readonly SweepRun[],
  trusted: readonly SweepRun[],
  lacking: readonly PlannedRun[],
  cutShort: readonly SweepRun[],
  paper: Paper,
): string[] {
  if (behind.length === 0) return [];
  const standingIn = trusted.filter(isHostBound).length;
  const bound = behind.length - trusted.length;
  const unsettled = trusted.filter((run) => neverSettled(run, paper)).length;
  const failed = trusted.filter(hasFailed).length - unsettled;
  const unsettledEarly = cutShort.filter((run) => neverSettled(run, paper)).length;
  const failedEarly = cutShort.length - unsettledEarly;
  const unjudged = behind.filter(({ result }) => result.environment.hostBound === undefined).length;
  const ofAll = `of its ${behind.length} runs`;
  const sentences = [
    lacking.length > 0 &&
      `Only ${behind.length} of the ${behind.length + lacking.length} runs that bear on it were made.`,
    bound > 0 && `Left out as host-bound: ${bound} ${ofAll}.`,
    standingIn > 0 && `Bound by CPUs that stand for the paper's: ${standingIn} ${ofAll}.`,
    unjudged > 0 && `Whether the host shaped ${unjudged} ${ofAll} is unknown.`,
    unsettled > 0 &&
      `${unsettled} ${ofAll} never settled. The time that each was waiting for counts as ending at its timeout.`,
    unsettledEarly > 0 && `Left out for timing out before this was measured: ${unsettledEarly} of those.`,
    failed > 0 && `${failed} ${ofAll} failed${failedEarly > 0 ? `, ${failedEarly} before measuring this` : ''}.`,
    trusted.length > 0 && caseCount(trusted) === trusted.length && 'Each case ran once, so noise is unknown.',
  ];
  return sentences.filter((sentence) => sentence !== false);
}

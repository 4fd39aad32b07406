import { isHostBound } from '../sweep/provenance.js';
import { selects } from '../sweep/selector.js';
import { hasFailed } from '../sweep/summary.js';
import type { PlannedRun, SweepResult, SweepRun } from '../sweep/sweep-result.js';
import { check } from './checks.js';
import { isEvidence } from './evidence.js';
import { judge } from './finding.js';
import { resolutionNotes } from './outages.js';
import type { Paper, PaperClaim, Query } from './paper-file.js';
import { hasValue, operands, refine } from './query.js';
import type { Claim } from './study-result.js';

const CULPRITS = { code: 'Our code', 'set-up': 'Our set-up', paper: 'The paper' };

export function evaluateClaim(claim: PaperClaim, paper: Paper, { runs, missing }: SweepResult): Claim {
  const { id, statement, source, untested, cause } = claim;
  const queries = queriesOf(claim, paper).flatMap(operands);
  const queriesOn = ({ values }: PlannedRun) => queries.filter(({ where = {} }) => selects(where, values));
  const behind = runs.filter((run) => queriesOn(run).length > 0);
  const lacking = missing.filter((run) => queriesOn(run).length > 0);
  const trusted = behind.filter((run) => isEvidence(run, paper));
  // A run that failed before it measured may have been the worst of all.
  const cutShort = trusted.filter((run) => hasFailed(run) && !queriesOn(run).every((query) => hasValue(run, query)));

  const findings = check(claim, paper, trusted);
  const judged = judge(findings);
  const isUndermined = cutShort.length > 0 || caseCount(trusted) < caseCount(behind);
  const wasRun = findings.length > 0 || isUndermined || (behind.length > 0 && lacking.length === 0);
  const verdict = !wasRun ? 'not run' : judged.verdict === 'holds' && isUndermined ? 'inconclusive' : judged.verdict;
  const explanation = cause ? `${CULPRITS[cause.in]}. ${cause.because}` : 'Not established.';
  const remarks = [...caveats(behind, trusted, lacking, cutShort), ...resolutionNotes(queries, trusted)];
  return {
    id,
    statement,
    source,
    verdict,
    evidence: [untested ?? (behind.length > 0 ? judged.evidence : 'None of its cases has a run.'), ...remarks].join(
      ' ',
    ),
    partial: wasRun && caseCount([...behind, ...lacking]) > caseCount(behind),
    byConstruction: claim.byConstruction ?? null,
    cause: verdict === 'does not hold' ? explanation : null,
    ours: claim.ours ?? false,
    findings,
    caveats: remarks,
    table: claim.matches?.table ?? null,
  };
}

/** The queries that a claim is judged by. */
export function queriesOf({ less, within, trend, matches }: PaperClaim, paper: Paper): Query[] {
  if (less) return [less, refine(less, less.than)];
  const table = paper.tables.find(({ id }) => id === matches?.table);
  if (table) return table.rows.map((row) => refine(table, row));
  return [within ?? trend ?? []].flat();
}

function caseCount(runs: readonly PlannedRun[]): number {
  return new Set(runs.map((run) => run.case)).size;
}

function caveats(
  behind: readonly SweepRun[],
  trusted: readonly SweepRun[],
  lacking: readonly PlannedRun[],
  cutShort: readonly SweepRun[],
): string[] {
  if (behind.length === 0) return [];
  const standingIn = trusted.filter(isHostBound).length;
  const bound = behind.length - trusted.length;
  const failed = trusted.filter(hasFailed).length;
  const unjudged = behind.filter(({ result }) => result.environment.hostBound === undefined).length;
  const ofAll = `of its ${behind.length} runs`;
  const sentences = [
    lacking.length > 0 &&
      `Only ${behind.length} of the ${behind.length + lacking.length} runs that bear on it were made.`,
    bound > 0 && `Left out as host-bound: ${bound} ${ofAll}.`,
    standingIn > 0 && `Bound by CPUs that stand for the paper's: ${standingIn} ${ofAll}.`,
    unjudged > 0 && `Whether the host shaped ${unjudged} ${ofAll} is unknown.`,
    failed > 0 &&
      `${failed} ${ofAll} failed${cutShort.length > 0 ? `, ${cutShort.length} before measuring this` : ''}.`,
    trusted.length > 0 && caseCount(trusted) === trusted.length && 'Each case ran once, so noise is unknown.',
  ];
  return sentences.filter((sentence) => sentence !== false);
}

import { findingsText } from './finding.js';
import type { Claim, Coverage, Table, Verdict } from './study-result.js';

/** What a bare verdict would overstate. */
export function qualifiersOf({ verdict, partial, byConstruction }: Claim): string[] {
  if (verdict !== 'holds') return [];
  return [...(byConstruction ? ['by construction'] : []), ...(partial ? ['in the cases run'] : [])];
}

export function verdictText(claim: Claim): string {
  return [claim.verdict, ...qualifiersOf(claim)].join(', ');
}

export function groundsOf({ evidence, byConstruction, cause }: Claim): string {
  const sentences = [evidence, byConstruction && `By construction: ${byConstruction}`, cause && `Cause: ${cause}`];
  return sentences.filter(Boolean).join(' ');
}

const ORDER: Verdict[] = ['does not hold', 'inconclusive', 'holds', 'not run', 'not testable'];

const HOW_TO_READ =
  'A mean is given ± half its confidence interval, and a bare range is that of single runs. Where two means are compared, ' +
  'the interval of their ratio or difference follows. Each is the interval that decided: one of 95%, but wider for a ' +
  'contradiction among several groups, and where runs were added until the claims were decided.';

/** The failures with their causes, then the paper's claims, then our own. Each table comes with its rows' claims. */
export function claimTables(all: readonly Claim[]): { table: Table; claims: Claim[] }[] {
  const sorted = all.toSorted((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict));
  const [papers, ours] = [sorted.filter((claim) => !claim.ours), sorted.filter((claim) => claim.ours)];
  const failed = [...papers, ...ours].filter(({ verdict }) => verdict === 'does not hold');
  const ownTitle = `Our own claims${papers.length > 0 ? ', which the paper does not make' : ', judged from these runs'}`;
  return [
    { table: causesTable(failed, papers.length > 0), claims: failed },
    { table: verdictsTable('claims', 'The paper’s claims, judged from these runs', papers), claims: papers },
    { table: verdictsTable(papers.length > 0 ? 'own-claims' : 'claims', ownTitle, ours), claims: ours },
  ].filter(({ claims }) => claims.length > 0);
}

function causesTable(failed: readonly Claim[], hasPaper: boolean): Table {
  return {
    id: 'causes',
    title: 'Claims that do not hold, and why',
    note: HOW_TO_READ,
    columns: ['Claim', 'Source', 'Cause', 'Contradiction'],
    rows: failed.map(({ statement, source, ours, cause, findings }) => [
      statement,
      ours && hasPaper ? `${source}; not the paper’s claim` : source,
      cause,
      findingsText(findings, 'does not hold'),
    ]),
  };
}

function verdictsTable(id: string, title: string, claims: readonly Claim[]): Table {
  return {
    id,
    title,
    note: HOW_TO_READ,
    columns: ['Claim', 'Source', 'Verdict', 'Evidence'],
    rows: claims.map((claim) => [
      claim.statement,
      claim.source,
      verdictText(claim),
      groundsOf({ ...claim, cause: null }),
    ]),
  };
}

export function coverageTable(coverage: readonly Coverage[]): Table {
  return {
    id: 'coverage',
    title: 'The paper’s tables and figures, and ours',
    note: null,
    columns: ['In the paper', 'Here', 'Remark'],
    rows: coverage.map(({ paper, ours, note }) => [paper, ours.join(', ') || null, note]),
  };
}

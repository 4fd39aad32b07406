import type { Claim, Coverage, Table } from './study-result.js';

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

export function claimsTable(claims: readonly Claim[]): Table {
  return {
    id: 'claims',
    title: 'The paper’s claims, judged from these runs',
    note: 'A mean is given ± half its 95% interval. A range is that of single runs.',
    columns: ['Claim', 'Source', 'Verdict', 'Evidence'],
    rows: claims.map((claim) => [claim.statement, claim.source, verdictText(claim), groundsOf(claim)]),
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

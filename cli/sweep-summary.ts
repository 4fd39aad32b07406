import { groundsOf, qualifiersOf } from '../orchestrator/study/claim-tables.js';
import type { StudyResult, Table, Verdict } from '../orchestrator/study/study-result.js';
import { hostBoundText, provenancesOf, provenanceWarnings, slowdownText } from '../orchestrator/sweep/provenance.js';
import { rounded } from '../orchestrator/sweep/statistics.js';
import { hasFailed } from '../orchestrator/sweep/summary.js';
import type { Statistics, SweepResult } from '../orchestrator/sweep/sweep-result.js';
import { groupBy } from '../protocols/group-by.js';
import { printable } from '../topologies/file-error.js';
import { eventsTable } from './sweep-events.js';
import { counted, formatTable, heading, paint } from './table.js';

const HEADLINE_METRICS = [
  'gbctMs',
  'sessionsMs',
  'outside.readyMs',
  'outside.stableMs',
  'textMs',
  'fto.mean',
  'outageMs',
  'overhead.bootstrapFrames',
];
const COLOURS = {
  holds: 'green',
  'does not hold': 'red',
  inconclusive: 'yellow',
  'not run': 'dim',
  'not testable': 'dim',
} as const satisfies Record<Verdict, string>;

/** A row for each case, with the metrics that most readers want. */
export function headlineTable({ keys, metrics, summary, runs }: SweepResult): Table {
  const shown = HEADLINE_METRICS.filter((metric) => metrics.includes(metric));
  const runsByCase = groupBy(runs, (run) => run.case);
  const rows = [...groupBy(summary, (row) => row.case)].map(([name, group]) => [
    ...keys.map((key) => group[0].values[key] ?? null),
    group[0].runs,
    group[0].failed,
    ...shown.map((metric) => withMargin(group.find((row) => row.metric === metric)?.statistics)),
    ...[slowdownText, hostBoundText].map((text) => text(provenancesOf(runsByCase.get(name) ?? []))),
  ]);
  return {
    id: 'cases',
    title: 'Mean ± 95% interval',
    note: null,
    columns: [...keys, 'runs', 'failed', ...shown, 'factor', 'host-bound'],
    rows,
  };
}

function withMargin(statistics: Statistics | null | undefined): string | null {
  if (!statistics) return null;
  const { mean, ci95High } = statistics;
  return ci95High === null ? `${rounded(mean)}` : `${rounded(mean)} ± ${rounded(ci95High - mean)}`;
}

export function tally({ runs, missing }: SweepResult): string {
  const failed = runs.filter(hasFailed).length;
  const absent = missing.length > 0 ? `; ${missing.length} more are planned and not here` : '';
  return `${counted(runs.length, 'run')}: ${runs.length - failed} passed, ${failed} failed${absent}.`;
}

export function sweepSummary(sweep: SweepResult): string {
  const tables = [headlineTable(sweep), eventsTable(sweep, withMargin) ?? []].flat();
  return [...tables.map(tableText), closingLines(sweep)].join('\n\n');
}

function closingLines(sweep: SweepResult): string {
  const warnings = provenanceWarnings(provenancesOf(sweep.runs));
  return [tally(sweep), ...warnings.map((warning) => paint('yellow', printable(warning)))].join('\n');
}

export function studySummary({ title, tables, claims, method, leftOut }: StudyResult, sweep: SweepResult): string {
  const verdicts = claims.map((claim) => {
    const statement = printable(`${claim.statement} (${[claim.source, ...qualifiersOf(claim)].join('; ')})`);
    const verdict = paint(COLOURS[claim.verdict], claim.verdict.padEnd(13));
    return `  ${verdict}  ${statement}\n${' '.repeat(17)}${paint('dim', printable(groundsOf(claim)))}`;
  });
  const list = (name: string, sentences: readonly string[]) =>
    sentences.length > 0 ? [[paint('bold', name), ...sentences.map((one) => `  ${printable(one)}`)].join('\n')] : [];
  return [
    paint('bold', printable(title)),
    ...tables.map(tableText),
    [paint('bold', 'Claims'), ...verdicts].join('\n'),
    ...list('How these runs were made', method),
    ...list('Left out', leftOut),
    closingLines(sweep),
  ].join('\n\n');
}

function tableText({ title, columns, rows }: Table): string {
  const isFigure = (column: number) => rows.every((row) => /^-?[\d.]*( ±.*)?$/.test(String(row[column] ?? '')));
  const cells = rows.map((row) => row.map((cell) => printable(String(cell ?? '-'))));
  const alignment = columns.map((_, column) => (isFigure(column) ? 'r' : 'l')).join('');
  return `${paint('bold', printable(title))}\n${formatTable([heading(...columns), ...cells], alignment)}`;
}

import { groupBy } from '../../orchestrator/sweep/summary.js';
import type { Statistics, SummaryRow, SweepResult } from '../../orchestrator/sweep/sweep-result.js';
import { environmentTable } from '../environment.js';
import type { Exhibits } from '../exhibits.js';
import { badge, callout, headlines, type Page, type Section } from '../page.js';
import { clockColumns, hostBoundBadge, provenanceCallout } from '../provenance.js';
import { byImportance, counted, metricHeading, rounded } from '../quantities.js';
import { type Table, tabulate } from '../tables/table.js';
import { notesOf, runTables } from './run-list.js';
import { sweepCharts } from './sweep-charts.js';

export async function sweepPage(sweep: SweepResult, exhibits: Exhibits): Promise<Page> {
  const passed = sweep.runs.filter(({ result }) => result.status === 'passed').length;
  const failed = sweep.runs.length - passed;
  const cases = new Set(sweep.runs.map((run) => run.case)).size;
  const missing = sweep.missing.length;
  return {
    kind: 'Sweep',
    title: sweep.name,
    verdict: [
      failed > 0 ? badge('bad', `${failed} failed`) : passed > 0 && badge('good', 'passed'),
      hostBoundBadge(sweep.runs),
      missing > 0 && badge('neutral', 'incomplete'),
    ],
    subtitle: sweep.description ?? sweepExtent(sweep),
    lead: [
      headlines([
        { name: 'Cases', value: String(cases), detail: sweep.keys.join(' × ') },
        { name: 'Runs passed', value: String(passed), detail: `of ${sweep.runs.length + missing} planned` },
        { name: 'Runs failed', value: String(failed), detail: failed > 0 ? 'Listed under Runs' : null },
        {
          name: 'Runs missing',
          value: String(missing),
          detail: missing > 0 ? 'Of other shards, or not yet run' : null,
        },
      ]),
      provenanceCallout(sweep.runs),
      callout('neutral', 'Notes', notesOf(sweep.runs)),
    ],
    sections: [
      { title: 'Figures', content: [await exhibits.charts(sweepCharts(sweep))] },
      ...sweepSections(sweep, exhibits),
    ],
  };
}

export function sweepExtent({ runs, directories }: SweepResult): string {
  const days = [...new Set(runs.map(({ result }) => result.startedAt.slice(0, 10)))].sort();
  const facts = [
    counted(runs.length, 'run'),
    directories.length > 1 && `merged from ${directories.length} folders`,
    days.length > 1 ? `${days[0]} to ${days.at(-1)}` : days[0],
  ];
  return facts.filter(Boolean).join(' · ');
}

/** The data behind the figures, of a plain sweep and of a study alike. */
export function sweepSections(sweep: SweepResult, exhibits: Exhibits): Section[] {
  const ran = sweep.runs.length > 0;
  const missing = tabulate(
    { id: 'missing', title: 'Runs that these folders lack', note: null },
    [...groupBy(sweep.missing, (run) => run.case)],
    [
      { heading: 'Case', cell: ([name]) => name },
      { heading: 'Repetitions', cell: ([, runs]) => runs.map(({ repetition }) => repetition).join(', ') },
    ],
  );
  return [
    { title: 'Summary', content: [ran && exhibits.table(summaryTable(sweep))] },
    {
      title: 'Runs',
      content: [...runTables(sweep.runs, exhibits), missing.rows.length > 0 && exhibits.table(missing)],
    },
    { title: 'Set-up', content: [ran && exhibits.table(environmentTable(sweep.runs))] },
  ];
}

function summaryTable({ keys, metrics, summary, runs }: SweepResult): Table {
  const note =
    'Mean ± half the 95% interval (Student); n is given where not every run has a value. ' +
    'Medians and spreads are in summary.csv.';
  const cases = [...groupBy(summary, (row) => row.case).values()];
  const runsByCase = groupBy(runs, (run) => run.case);
  const meanOf = (metric: string, rows: SummaryRow[]) => {
    const row = rows.find((candidate) => candidate.metric === metric);
    return row?.statistics ? meanWithInterval(row.statistics, row.runs) : null;
  };
  return tabulate({ id: 'summary', title: 'Summary by case', note }, cases, [
    ...keys.map((key) => ({ heading: key, isKey: true, cell: ([first]: SummaryRow[]) => first?.values[key] })),
    { heading: 'Runs', cell: ([first]) => first?.runs },
    { heading: 'Failed', cell: ([first]) => first?.failed },
    ...clockColumns(([first]: SummaryRow[]) => runsByCase.get(first?.case ?? '') ?? []),
    ...byImportance(metrics).map((metric) => ({
      heading: metricHeading(metric),
      cell: (rows: SummaryRow[]) => meanOf(metric, rows),
    })),
  ]);
}

function meanWithInterval({ mean, n, ci95High }: Statistics, runs: number): string {
  const interval = ci95High === null ? '' : ` ± ${rounded(ci95High - mean)}`;
  return `${rounded(mean)}${interval}${n === runs ? '' : ` (n=${n})`}`;
}

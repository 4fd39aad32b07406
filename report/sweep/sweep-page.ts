import { metricLabel } from '../../orchestrator/results/metric-labels.js';
import { type CaseDifference, caseDifferences } from '../../orchestrator/sweep/differences.js';
import { resolutionNote } from '../../orchestrator/sweep/resolution.js';
import type { Statistics, SummaryRow, SweepResult, SweepRun } from '../../orchestrator/sweep/sweep-result.js';
import { groupBy } from '../../protocols/group-by.js';
import { environmentTable } from '../environment.js';
import type { Exhibits } from '../exhibits.js';
import type { Markup } from '../markup.js';
import { metricColumns, outageRemarks, sentences } from '../metric-columns.js';
import { badge, callout, headlines, type Page, type Section } from '../page.js';
import { clockColumns, hostBoundBadge, provenanceCallout } from '../provenance.js';
import { abbreviationsIn, byImportance, counted, metricHeading, metricMeaning, rounded } from '../quantities.js';
import { type Table, tabulate } from '../tables/table.js';
import { differenceSentences, differencesTable } from './differences.js';
import { notesOf, runTables } from './run-list.js';
import { sweepCharts } from './sweep-charts.js';
import { topologyFigures } from './topologies.js';

export async function sweepPage(sweep: SweepResult, exhibits: Exhibits): Promise<Page> {
  const metrics = byImportance(sweep.metrics);
  const differences = caseDifferences({ ...sweep, metrics }, exhibits.layout.baseline(sweep));
  const results = sweep.runs.map(({ result }) => result);
  const resolutions = sentences(
    ...new Set(
      metrics.filter((metric) => !metric.startsWith('events.')).map((metric) => resolutionNote(results, metric)),
    ),
  );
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
        {
          name: 'Runs failed',
          value: String(failed),
          detail: failed > 0 ? 'Listed under Runs' : null,
          anchor: failed > 0 && 'table-failures',
        },
        {
          name: 'Runs missing',
          value: String(missing),
          detail: missing > 0 ? 'Of other shards, or not yet run' : null,
          anchor: missing > 0 && 'table-missing',
        },
      ]),
      provenanceCallout(sweep.runs),
      leadingDifferences(differences),
      callout('neutral', 'Notes', notesOf(sweep.runs)),
    ],
    sections: [
      { title: 'Figures', content: [await exhibits.charts(sweepCharts(sweep, differences))] },
      { title: 'Differences', content: [differencesTable(differences, resolutions, exhibits)] },
      { title: 'Topologies', content: [topologyFigures(sweep.runs, exhibits)] },
      ...sweepSections(sweep, exhibits),
    ],
  };
}

/** The answer that most sweeps are run for, in their most important metric. */
function leadingDifferences(differences: readonly CaseDifference[]): Markup | null {
  const metric = differences[0]?.metric ?? '';
  const lines = differenceSentences(differences.filter((one) => one.metric === metric));
  return callout('neutral', `Is the difference in ${metricLabel(metric).name} beyond noise?`, lines);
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
  const meanings = tabulate(
    { id: 'meanings', title: 'What the metrics mean', note: null },
    byImportance(sweep.metrics).filter(metricMeaning),
    [
      { heading: 'Metric', cell: metricHeading },
      { heading: 'Path', cell: (metric) => metric },
      { heading: 'Meaning', cell: metricMeaning },
    ],
  );
  return [
    {
      title: 'Summary',
      content: [ran && exhibits.table(summaryTable(sweep)), meanings.rows.length > 0 && exhibits.table(meanings)],
    },
    {
      title: 'Runs',
      content: [...runTables(sweep.runs, exhibits), missing.rows.length > 0 && exhibits.table(missing)],
    },
    { title: 'Set-up', content: [ran && exhibits.table(environmentTable(sweep.runs))] },
  ];
}

function summaryTable({ keys, metrics, summary, runs }: SweepResult): Table {
  const note = sentences(
    'Mean ± half the 95% confidence interval (Student’s t); n is given where not every run has a value.',
    'Medians and spreads are in summary.csv.',
    ...abbreviationsIn(metrics.map(metricHeading)),
    outageRemarks(metrics),
  );
  const cases = [...groupBy(summary, (row) => row.case).values()];
  const runsByCase = groupBy(runs, (run) => run.case);
  const runsOf = ([first]: SummaryRow[]): SweepRun[] => runsByCase.get(first?.case ?? '') ?? [];
  const meanOf = (rows: SummaryRow[], metric: string) => {
    const row = rows.find((candidate) => candidate.metric === metric);
    return row?.statistics ? meanWithInterval(row.statistics, row.runs) : null;
  };
  return tabulate({ id: 'summary', title: 'Summary by case', note }, cases, [
    ...keys.map((key) => ({ heading: key, isKey: true, cell: ([first]: SummaryRow[]) => first?.values[key] })),
    { heading: 'Runs', cell: ([first]) => first?.runs },
    { heading: 'Failed', cell: ([first]) => first?.failed },
    ...clockColumns(runsOf),
    ...metricColumns(byImportance(metrics), meanOf, (rows) => runsOf(rows).map(({ result }) => result)),
  ]);
}

function meanWithInterval({ mean, n, ci95High }: Statistics, runs: number): string {
  const interval = ci95High === null ? '' : ` ± ${rounded(ci95High - mean)}`;
  return `${rounded(mean)}${interval}${n === runs ? '' : ` (n=${n})`}`;
}

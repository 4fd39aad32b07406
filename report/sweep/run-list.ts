import { metricLabel } from '../../orchestrator/results/metric-labels.js';
import { metricAt } from '../../orchestrator/results/metric-paths.js';
import type { Result } from '../../orchestrator/results/result.js';
import { resolutionNote } from '../../orchestrator/sweep/resolution.js';
import { groupBy } from '../../protocols/group-by.js';
import type { Chart } from '../charts/series-chart.js';
import { environmentTable } from '../environment.js';
import type { Exhibits } from '../exhibits.js';
import { type Content, type Markup, markup } from '../markup.js';
import { metricColumns, outageRemarks, sentences } from '../metric-columns.js';
import { namesOf } from '../names.js';
import { badge, callout, type Page, statusBadge } from '../page.js';
import { clockColumns, hostBoundBadge, provenanceCallout } from '../provenance.js';
import { byImportance, counted, metricHeading, metricMeaning, metricValues, rounded } from '../quantities.js';
import { type Column, tabulate } from '../tables/table.js';

export interface NamedRun {
  id: string;
  result: Result;
}

/** Runs that belong to no sweep, side by side. Nothing is averaged, for nothing says that they are alike. */
export async function runListPage(runs: readonly NamedRun[], exhibits: Exhibits): Promise<Page> {
  const failed = runs.filter(({ result }) => result.status !== 'passed').length;
  return {
    kind: 'Runs',
    title: counted(runs.length, 'run'),
    verdict: [failed > 0 ? badge('bad', `${failed} failed`) : badge('good', 'passed'), hostBoundBadge(runs)],
    subtitle: [...new Set(runs.map(({ result }) => result.name))].join(' · '),
    lead: [provenanceCallout(runs), callout('neutral', 'Notes', notesOf(runs))],
    sections: [
      { title: 'Runs', content: runTables(runs, exhibits) },
      { title: 'Figures', content: [await exhibits.charts(metricsOf(runs).map((metric) => byRun(metric, runs)))] },
      { title: 'Set-up', content: [exhibits.table(environmentTable(runs))] },
    ],
  };
}

function metricsOf(runs: readonly NamedRun[]): string[] {
  return byImportance(runs.flatMap(({ result }) => [...metricValues(result.metrics).keys()]));
}

function byRun(metric: string, runs: readonly NamedRun[]): Chart {
  const points = runs.flatMap(({ id, result }) => {
    const y = metricValues(result.metrics).get(metric);
    return y === undefined ? [] : [{ x: id, y, n: 1, low: null, high: null }];
  });
  return {
    id: metric,
    title: `${metricLabel(metric).name} by run`,
    note: sentences(
      metricMeaning(metric),
      resolutionNote(
        runs.map(({ result }) => result),
        metric,
      ),
    ),
    kind: 'bars',
    x: { title: 'Run', scale: 'linear' },
    y: { title: metricHeading(metric), scale: 'linear' },
    series: [{ name: metric, source: 'ours', points }],
  };
}

const MOST_RUNS_NAMED = 3;

/** Each distinct note once, with the runs that have it. */
export function notesOf(runs: readonly NamedRun[]): Content[] {
  const notes = runs.flatMap(({ id, result }) =>
    [...new Set(result.notes.map(namesOf(result).in))].map((text) => ({ id, text })),
  );
  return [...groupBy(notes, ({ text }) => text)].map(([text, own]) => {
    const ids = own.map(({ id }) => id).join(', ');
    if (own.length <= MOST_RUNS_NAMED) return `${text} (${ids})`;
    if (own.length === runs.length) return `${text} (all ${runs.length} runs)`;
    return markup`${text}<details><summary>${own.length} runs</summary>${ids}</details>`;
  });
}

/** The runs that did not pass with their reasons, then all of them with their metrics. */
export function runTables(runs: readonly NamedRun[], exhibits: Exhibits): Markup[] {
  const identity: Column<NamedRun>[] = [
    { heading: 'Run', cell: ({ id }) => id },
    { heading: 'Status', cell: ({ result }) => result.status },
  ];
  const failures = runs.filter(({ result }) => result.status !== 'passed');
  const metrics = metricsOf(runs);
  const tables = [
    tabulate({ id: 'failures', title: 'Runs that did not pass', note: null }, failures, [
      ...identity,
      { heading: 'Reason', cell: ({ result }) => result.reason && namesOf(result).in(result.reason) },
    ]),
    tabulate({ id: 'runs', title: 'Every run', note: outageRemarks(metrics) }, runs, [
      ...identity,
      ...clockColumns((run: NamedRun) => [run]),
      ...metricColumns(
        metrics,
        ({ result }: NamedRun, metric) => rounded(metricAt(result, metric)),
        ({ result }) => [result],
      ),
    ]),
  ];
  return tables
    .filter(({ rows }) => rows.length > 0)
    .map((table) => exhibits.table(table, (cell, column) => (column === 'Status' ? statusBadge(String(cell)) : null)));
}

import type { Result } from '../orchestrator/results/result.js';
import {
  isControlOutage,
  isDataOutage,
  resolutionAt,
  resolutionNote,
  resolutionText,
} from '../orchestrator/sweep/resolution.js';
import { metricHeading } from './quantities.js';
import type { Cell, Column } from './tables/table.js';

const isOutage = (metric: string) => isControlOutage(metric) || isDataOutage(metric);

function resolutionHeading(outage: string): string {
  const name = { outageMs: 'Outage', dataOutageMs: 'Data outage' }[outage] ?? outage;
  return `${name} resolution (ms)`;
}

/** A column for each metric. An outage is followed by its resolution. */
export function metricColumns<Row>(
  metrics: readonly string[],
  cell: (row: Row, metric: string) => Cell,
  resultsOf: (row: Row) => readonly Result[],
): Column<Row>[] {
  return metrics.flatMap((metric) => {
    const own = { heading: metricHeading(metric), cell: (row: Row) => cell(row, metric) };
    const resolution = (row: Row) => resolutionText(resultsOf(row).map((result) => resolutionAt(result, metric)));
    return isOutage(metric) ? [own, { heading: resolutionHeading(metric), cell: resolution }] : own;
  });
}

/** What a table of these metrics says of the outages among them. */
export function outageRemarks(metrics: readonly string[]): string | null {
  const control =
    'An outage’s resolution is the interval of its probes. The pairs of nodes that an event hits hardest are probed ' +
    'most often. The interval in brackets is that of the other pairs, which count only where they show a longer outage.';
  return sentences(...new Set(metrics.map((metric) => (isOutage(metric) ? control : resolutionNote([], metric)))));
}

export function sentences(...parts: (string | null | undefined | false)[]): string | null {
  return parts.filter(Boolean).join(' ') || null;
}

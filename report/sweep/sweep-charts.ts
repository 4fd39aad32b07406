import { metricLabel } from '../../orchestrator/results/metric-labels.js';
import type { Point, Series } from '../../orchestrator/study/study-result.js';
import { groupBy } from '../../orchestrator/sweep/summary.js';
import type { Statistics, SummaryRow, SweepResult } from '../../orchestrator/sweep/sweep-result.js';
import type { Chart } from '../charts/series-chart.js';
import { byImportance, metricHeading } from '../quantities.js';

type Measured = SummaryRow & { statistics: Statistics };

const MOST_SERIES = 6;
const UNSET = 'default';
const UNITS = /^(\d+(?:\.\d+)?)(\D*)$/;

/** A chart per metric and part. The key with most values goes along the x axis, and the others make the series. */
export function sweepCharts({ keys, metrics, summary }: SweepResult): Chart[] {
  const measured = summary.filter((row): row is Measured => row.statistics !== null);
  return byImportance(metrics).flatMap((metric) => {
    const parts = groupBy(
      measured.filter((row) => row.metric === metric),
      ({ values }) => values.part ?? '',
    );
    const caseKeys = keys.filter((key) => key !== 'part');
    return [...parts].flatMap(([part, rows]) => metricCharts(metric, part, rows, caseKeys));
  });
}

function metricCharts(metric: string, part: string, rows: Measured[], keys: string[]): Chart[] {
  const valuesOf = (key: string) => [...new Set(rows.map(({ values }) => values[key] ?? UNSET))];
  const ranked = keys.toSorted((a, b) => valuesOf(b).length - valuesOf(a).length);
  const [xKey = 'case'] = ranked;
  const seriesKeys = keys.filter((key) => key !== xKey && valuesOf(key).length > 1);
  const unit = commonUnit(valuesOf(xKey));
  const point = ({ values, statistics: { mean, n, ci95Low, ci95High } }: Measured): Point => {
    const x = values[xKey] ?? UNSET;
    return { x: unit === null ? x : Number.parseFloat(x), y: mean, n, low: ci95Low, high: ci95High };
  };
  const bySeries = groupBy(rows, ({ values }) => seriesKeys.map((key) => `${key}=${values[key] ?? UNSET}`).join(', '));
  const series = [...bySeries].map(([name, members]): Series => ({ name, source: 'ours', points: members.map(point) }));

  const sheets = Math.ceil(series.length / MOST_SERIES);
  const perSheet = Math.ceil(series.length / sheets);
  return Array.from({ length: sheets }, (_, sheet): Chart => {
    const members = series.slice(sheet * perSheet, (sheet + 1) * perSheet);
    const qualifiers = [part, series.length === 1 ? '' : members.length === 1 && members[0]?.name];
    const about = [...qualifiers, sheets > 1 && `${sheet + 1} of ${sheets}`].filter(Boolean).join(', ');
    const points = members.flatMap((one) => one.points);
    const means = points.map(({ y }) => y);
    return {
      id: [metric, part, sheets > 1 && sheet + 1].filter(Boolean).join('-'),
      title: `${metricLabel(metric).name}${ranked.length > 0 ? ` by ${xKey}` : ''}${about && ` (${about})`}`,
      note: sampleNote(points),
      kind: unit === null ? 'bars' : 'lines',
      x: { title: unit ? `${xKey} (${unit})` : xKey, scale: 'linear' },
      y: { title: metricHeading(metric), scale: Math.max(...means) > 50 * Math.min(...means) ? 'log' : 'linear' },
      series: members,
    };
  });
}

/** Three or more distinct numbers with one unit, or with none, belong on a number axis. Otherwise null. */
function commonUnit(values: string[]): string | null {
  const [unit, ...others] = new Set(values.map((value) => value.match(UNITS)?.[2]));
  const numbers = new Set(values.map(Number.parseFloat));
  return unit !== undefined && others.length === 0 && numbers.size >= Math.max(3, values.length) ? unit : null;
}

/** Says what our points are means of, and what their whiskers show. */
export function sampleNote(points: readonly Point[]): string | null {
  const sizes = points.flatMap(({ n }) => n ?? []);
  if (sizes.length === 0) return null;
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  if (most === 1) return 'Single values, so without intervals.';
  return `Means of ${least === most ? most : `${least} to ${most}`} values, with 95% intervals.`;
}

import { metricLabel } from '../../orchestrator/results/metric-labels.js';
import { tabulateFigure } from '../../orchestrator/study/figures.js';
import type { Point, Series } from '../../orchestrator/study/study-result.js';
import { type CaseDifference, UNSET, valuesOfKey } from '../../orchestrator/sweep/differences.js';
import { resolutionNote } from '../../orchestrator/sweep/resolution.js';
import type { Statistics, SummaryRow, SweepResult } from '../../orchestrator/sweep/sweep-result.js';
import { groupBy } from '../../protocols/group-by.js';
import { type Chart, leastValue } from '../charts/series-chart.js';
import { sentences } from '../metric-columns.js';
import { caseLabel } from '../names.js';
import { byImportance, metricHeading, metricMeaning } from '../quantities.js';
import { differenceSentences } from './differences.js';

type Measured = SummaryRow & { statistics: Statistics };

const MOST_SERIES = 6;
const UNITS = /^(\d+(?:\.\d+)?)(\D*)$/;

/** A chart per metric and part. The key with most values goes along the x axis, and the others make the series. */
export function sweepCharts(
  { keys, metrics, summary, runs }: SweepResult,
  differences: readonly CaseDifference[],
): Chart[] {
  const measured = summary.filter((row): row is Measured => row.statistics !== null);
  return byImportance(metrics).flatMap((metric) => {
    const parts = groupBy(
      measured.filter((row) => row.metric === metric),
      ({ values }) => values.part ?? '',
    );
    const caseKeys = keys.filter((key) => key !== 'part');
    return [...parts].flatMap(([part, rows]) => {
      const results = runs.filter(({ values }) => (values.part ?? '') === part).map(({ result }) => result);
      const about = sentences(metricMeaning(metric), resolutionNote(results, metric));
      const own = differences.filter((one) => one.metric === metric && (one.shared.part ?? '') === part);
      return metricCharts(metric, part, rows, caseKeys).map((chart) => ({
        ...chart,
        note: sentences(about, sampleNote(chart), ...differenceSentences(own)),
        values: tabulateFigure({ ...chart, note: about }, true),
      }));
    });
  });
}

function metricCharts(metric: string, part: string, rows: Measured[], keys: string[]): Chart[] {
  const valuesOf = (key: string) => valuesOfKey(rows, key);
  // Of equals, the schemes make the series.
  const rank = (key: string) => valuesOf(key).length - (key.toLowerCase() === 'scheme' ? 0.5 : 0);
  const ranked = keys.toSorted((a, b) => rank(b) - rank(a));
  const [xKey = 'case'] = ranked;
  const seriesKeys = keys.filter((key) => key !== xKey && valuesOf(key).length > 1);
  const unit = commonUnit(valuesOf(xKey));
  const point = ({ values, statistics: { mean, n, ci95Low, ci95High } }: Measured): Point => {
    const x = values[xKey] ?? UNSET;
    return { x: unit === null ? x : Number.parseFloat(x), y: mean, n, low: ci95Low, high: ci95High };
  };
  const bySeries = groupBy(
    rows,
    ({ values }) => caseLabel(seriesKeys.map((key) => [key, values[key] ?? UNSET])) || metricHeading(metric),
  );
  const series = [...bySeries].map(([name, members]): Series => ({ name, source: 'ours', points: members.map(point) }));

  const sheets = Math.ceil(series.length / MOST_SERIES);
  const perSheet = Math.ceil(series.length / sheets);
  return Array.from({ length: sheets }, (_, sheet): Chart => {
    const members = series.slice(sheet * perSheet, (sheet + 1) * perSheet);
    const qualifiers = [part, series.length === 1 ? '' : members.length === 1 && members[0]?.name];
    const about = [...qualifiers, sheets > 1 && `${sheet + 1} of ${sheets}`].filter(Boolean).join(', ');
    const means = members.flatMap((one) => one.points).map(({ y }) => y);
    return {
      id: [metric, part, sheets > 1 && sheet + 1].filter(Boolean).join('-'),
      title: `${metricLabel(metric).name}${ranked.length > 0 ? ` by ${xKey}` : ''}${about && ` (${about})`}`,
      note: null,
      kind: unit === null ? 'bars' : 'lines',
      x: { title: unit ? `${xKey} (${unit})` : xKey, scale: 'linear' },
      y: {
        title: metricHeading(metric),
        scale: Math.max(...means) > 50 * Math.min(...means) ? 'log' : 'linear',
        ...(rows.some(({ statistics }) => statistics.min < 0) && { signed: true }),
      },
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
export function sampleNote(chart: Chart): string | null {
  const points = chart.series.filter(({ source }) => source === 'ours').flatMap((series) => series.points);
  const sizes = points.flatMap(({ n }) => n ?? []);
  if (sizes.length === 0) return null;
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  if (most === 1) return 'Each mark is a single value, so it has no confidence interval.';
  const floor = leastValue(chart);
  return sentences(
    `Means of ${least === most ? most : `${least} to ${most}`} values, with 95% intervals.`,
    points.some(({ low }) => low !== null && low < floor) && 'An interval that reaches below zero ends at the axis.',
  );
}

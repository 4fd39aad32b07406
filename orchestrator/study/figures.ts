import { describeSample, rounded } from '../sweep/statistics.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { estimateText, meanOf } from './estimate.js';
import { resolutionNotes } from './outages.js';
import type { PaperFigure, PaperTable, Query } from './paper-file.js';
import { measure, publishedValues, refine } from './query.js';
import type { Figure, Finding, Point, Series, Table, Verdict } from './study-result.js';

export function drawFigure(figure: PaperFigure, runs: readonly SweepRun[]): Figure {
  const { id, title, kind } = figure;
  const arrange = (points: Point[]) =>
    kind === 'bars'
      ? points.map((point) => ({ ...point, x: String(point.x) }))
      : points.filter(({ x }) => typeof x === 'number').sort((a, b) => Number(a.x) - Number(b.x));
  const ours = figure.series
    .map((series): Series => {
      const points = measure(runs, refine(figure, series), [figure.x]).map(({ key: [x = ''], values }) => {
        const { n, mean: y, ci95Low: low, ci95High: high } = describeSample(values);
        return { x, y, n, low, high };
      });
      return { name: series.name, source: 'ours', points: arrange(points) };
    })
    .filter(({ points }) => points.length > 0);
  const published = figure.paper.map(
    ({ name, points }): Series => ({
      name,
      source: 'paper',
      points: arrange(points.map(([x, y]) => ({ x, y, n: null, low: null, high: null }))),
    }),
  );
  const signed = figure.series.some((series) => {
    const { minus, metric } = refine(figure, series);
    return minus !== undefined || [metric].flat().some((term) => typeof term === 'number' && term < 0);
  });
  return {
    id,
    title,
    note: noteOn(figure, figure.series, runs),
    kind,
    x: { title: figure.xTitle ?? figure.x, scale: 'linear' },
    y: { title: figure.yTitle, scale: figure.scale, ...(signed && { signed }) },
    series: ours.length > 0 ? [...ours, ...published] : [],
  };
}

function noteOn(exhibit: PaperFigure | PaperTable, parts: readonly Query[], runs: readonly SweepRun[]): string | null {
  const queries = parts.map((part) => refine(exhibit, part));
  return [exhibit.note ?? [], resolutionNotes(queries, runs)].flat().join(' ') || null;
}

/** A row for each x and a column for each series. */
export function tabulateFigure({ id, title, note, x, y, series }: Omit<Figure, 'kind'>, withIntervals: boolean): Table {
  const places = [...new Set(series.flatMap(({ points }) => points.map((point) => point.x)))];
  const cell = ({ points }: Series, place: Point['x']) => {
    const point = points.find((candidate) => candidate.x === place);
    if (!point) return null;
    if (!withIntervals || point.n === null) return rounded(point.y);
    return `${estimateText({ value: point.y, margin: point.high === null ? null : point.high - point.y })} (n=${point.n})`;
  };
  return {
    id: `${id}-values`,
    title: `${title}. ${y.title}, the mean of all repetitions${withIntervals ? ' ± half its 95% interval' : ''}`,
    note,
    columns: [x.title, ...series.map(({ name }) => name)],
    rows: places.map((place) => [place, ...series.map((one) => cell(one, place))]),
  };
}

/** A claim that holds a table to a tolerance, with a finding for each row that has a value. */
export interface Tolerance {
  readonly share: number;
  readonly findings: readonly Finding[];
}

const MARKS: Partial<Record<Verdict, string>> = { holds: 'yes', 'does not hold': 'no' };

/** A column for each tolerance marks the rows that miss it. */
export function fillTable(table: PaperTable, runs: readonly SweepRun[], tolerances: readonly Tolerance[]): Table {
  const unit = table.unit ? ` (${table.unit})` : '';
  const rows = publishedValues(table, runs);
  const measured = rows.filter(({ ours }) => ours);
  return {
    id: table.id,
    title: table.title,
    note: noteOn(table, table.rows, runs),
    columns: [
      'Case',
      `Ours${unit}`,
      `Paper${unit}`,
      'Difference (%)',
      'n',
      `± 95%${unit}`,
      ...tolerances.map(({ share }) => `Within ${rounded(100 * share)}%`),
    ],
    rows: rows.map((row) => {
      const { name, ours, paper } = row;
      if (!ours) return [name, null, paper, null, 0, null, ...tolerances.map(() => null)];
      const { value, margin } = meanOf(ours.values);
      const markIn = ({ findings }: Tolerance) =>
        (findings.length === measured.length && MARKS[findings[measured.indexOf(row)]?.verdict ?? 'not run']) ||
        'undecided';
      return [
        name,
        rounded(value),
        paper,
        paper === 0 ? null : Math.round((value / paper - 1) * 1000) / 10,
        ours.values.length,
        margin === null ? null : rounded(Number(margin.toFixed(6))),
        ...tolerances.map(markIn),
      ];
    }),
  };
}

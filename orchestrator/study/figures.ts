import { label } from '../sweep/selector.js';
import { describeSample, rounded } from '../sweep/statistics.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import { type Estimate, estimateText, liesNear, meanOf } from './estimate.js';
import { resolutionNotes } from './outages.js';
import type { PaperFigure, PaperTable, Query } from './paper-file.js';
import { measure, refine } from './query.js';
import type { Figure, Point, Series, Table } from './study-result.js';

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

export interface PublishedValue {
  readonly name: string;
  readonly paper: number;
  readonly ours: Estimate | null;
  readonly n: number;
}

export function publishedValues(table: PaperTable, runs: readonly SweepRun[]): PublishedValue[] {
  return table.rows.map((row) => {
    const [group] = measure(runs, refine(table, row), []);
    const name =
      row.name ??
      Object.values(row.where ?? {})
        .map(label)
        .join(', ');
    return { name, paper: row.paper, ours: group ? meanOf(group.values) : null, n: group?.values.length ?? 0 };
  });
}

/** A column for each tolerance that a claim holds the table to marks the rows that miss it. */
export function fillTable(table: PaperTable, runs: readonly SweepRun[], tolerances: readonly number[]): Table {
  const unit = table.unit ? ` (${table.unit})` : '';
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
      ...tolerances.map((tolerance) => `Within ${rounded(100 * tolerance)}%`),
    ],
    rows: publishedValues(table, runs).map(({ name, ours, paper, n }) => [
      name,
      ours === null ? null : rounded(ours.value),
      paper,
      ours === null || paper === 0 ? null : Math.round((ours.value / paper - 1) * 1000) / 10,
      n,
      ours?.margin == null ? null : rounded(Number(ours.margin.toFixed(6))),
      ...tolerances.map((tolerance) => ours && answer(liesNear(ours, paper, tolerance))),
    ]),
  };
}

const answer = (holds: boolean | null) => (holds === null ? 'undecided' : holds ? 'yes' : 'no');

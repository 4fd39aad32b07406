import { sum } from 'simple-statistics';
import type { TopLevelSpec } from 'vega-lite';
import type { Figure, Series, Table } from '../../orchestrator/study/study-result.js';
import { type Markup, markup } from '../markup.js';
import { cycled, INK, seriesColour } from '../palette.js';
import { renderSvg } from './vega.js';

export type Chart = Omit<Figure, 'kind'> & {
  /** `points` are lines' points, not joined. */
  kind: Figure['kind'] | 'points';
  /** Its numbers, to be offered beside it. */
  values?: Table;
  /** Of the whole picture in pixels, with its axes and legend. The type keeps its size. */
  size?: { width?: number; height?: number };
};

type StyledSeries = Series & { look: number };
type Layers = Extract<TopLevelSpec, { layer: unknown }>;

const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'triangle-down', 'cross', 'triangle-right'];
const HATCHES = ['', 'M-1 1l2-2M0 6l6-6M5 7l2-2', 'M0 3h6', 'M-1 5l2 2M0 0l6 6M5-1l2 2', 'M3 0v6', 'M0 3h6M3 0v6'];
/** Without a precision, Vega takes it from the axis's range, and labels a tick at 11 as 10. */
const EXACT = ',.12~r';
const HEIGHT = 230;
const NARROW = 400;
const WIDE = 960;
/** About what the y axis and the padding take of a picture's width. */
const MARGIN = 76;

/**
 * Draws series with their intervals; null if there is no point to draw. Series differ in hatching or shape as well as
 * in colour, and a paper's are hollow and dashed.
 */
export async function seriesChart(chart: Chart): Promise<Markup | null> {
  const series = styled(chart.series).filter(({ points }) => points.length > 0);
  if (series.length === 0) return null;
  const values = series.flatMap(({ name, source, points }) =>
    points.map((point) => ({ ...point, series: name, source, size: points.length > 24 ? 16 : 44 })),
  );
  const scale = valueScale(chart, values);
  const floor = scale.type === 'log' ? Math.min(...scale.domain) : leastValue(chart);
  // A bar's length means nothing on a log axis.
  const asBars = chart.kind === 'bars' && scale.type === 'linear';
  const { width, encoding } = chart.kind === 'bars' ? groupedAxis(chart, series) : numberAxis(chart, series);
  const ticks = scale.type === 'log' ? { values: logTicks(scale.domain) } : { tickCount: 6 };
  const y = { type: 'quantitative', title: chart.y.title, scale, axis: { ...ticks, format: EXACT } } as const;
  const marks = asBars ? bars(chart.id, series, width) : points(chart.kind === 'lines', series, width);
  const spec: Layers = {
    width: chart.size?.width ? Math.round(chart.size.width) : width,
    height: Math.round(chart.size?.height ?? HEIGHT),
    autosize: fitting(chart),
    data: {
      values: values.map((point) => ({
        ...point,
        low: point.low === null ? null : Math.max(point.low, floor),
        cut: (point.low ?? floor) < floor,
      })),
    },
    encoding: { ...encoding, y: { ...y, field: 'y' } },
    layer: asBars ? [...marks, intervals(y)] : [intervals(y), ...marks],
  };
  return renderSvg(spec, asBars ? hatching(chart.id, series) : undefined);
}

function fitting({ size: { width, height } = {} }: Chart): Layers['autosize'] {
  if (!width && !height) return undefined;
  return { type: width && height ? 'fit' : width ? 'fit-x' : 'fit-y', contains: 'padding' };
}

/** No time or count is negative, though the interval of a few noisy runs may reach there. */
export function leastValue({ y, series }: Pick<Chart, 'y' | 'series'>): number {
  return y.signed || series.some(({ points }) => points.some((point) => point.y < 0)) ? Number.NEGATIVE_INFINITY : 0;
}

/** A paper's series takes the colour and shape of our series of the same name. */
function styled(series: readonly Series[]): StyledSeries[] {
  const names = [...new Set(series.map(({ name }) => name))];
  return series.map((one) => ({
    ...one,
    name: one.source === 'paper' ? `${one.name} (paper)` : one.name,
    look: names.indexOf(one.name),
  }));
}

/** A log axis spans whole decades, and cuts intervals that reach below them. It gives way if a value is not positive. */
function valueScale({ y }: Chart, points: Series['points']) {
  if (y.scale === 'linear' || points.some((point) => point.y <= 0)) {
    return {
      type: 'linear',
      zero: true,
      nice: 6,
      domain: points.some(({ y }) => y !== 0) ? undefined : ([0, 1] as number[]),
    } as const;
  }
  const lowest = Math.floor(Math.log10(Math.min(...points.map((point) => point.y))));
  const highest = Math.ceil(Math.log10(Math.max(...points.map((point) => point.high ?? point.y))));
  return { type: 'log', domain: [10 ** lowest, 10 ** Math.max(highest, lowest + 1)] as number[] } as const;
}

function logTicks([low = 1, high = 10]: number[]): number[] {
  const decades = Array.from({ length: Math.round(Math.log10(high / low)) }, (_, decade) => low * 10 ** decade);
  return [...decades.flatMap((decade) => (decades.length > 3 ? decade : [decade, 2 * decade, 5 * decade])), high];
}

function groupedAxis({ x, size }: Chart, series: StyledSeries[]) {
  const groups = [...new Set(series.flatMap(({ points }) => points.map((point) => point.x)))];
  const width = size?.width
    ? size.width - MARGIN
    : Math.min(WIDE, Math.max(NARROW, groups.length * (series.length * 11 + 10)));
  const step = width / groups.length;
  const slanted = groups.some((group) => String(group).length * 7 > step);
  const slack = Math.max(0, (width / (series.length * 30 + 34) - groups.length) / 2);
  const encoding: Layers['encoding'] = {
    x: {
      field: 'x',
      type: 'nominal',
      title: x.title,
      scale: { domain: groups, paddingInner: 0.25, paddingOuter: 0.2 + slack },
      axis: { labelAngle: !slanted ? 0 : step < 18 ? -90 : -40, labelOverlap: step < 10 },
    },
    xOffset: { field: 'series', type: 'nominal', scale: { domain: series.map(({ name }) => name) } },
  };
  return { width, encoding };
}

function numberAxis({ x, size }: Chart, series: StyledSeries[]) {
  const positions = series.flatMap(({ points }) => points.map((point) => Number(point.x)));
  const type = positions.every((position) => position > 0) ? x.scale : 'linear';
  const distinct = [...new Set(positions)];
  const whole = positions.every(Number.isInteger);
  const ticks = distinct.length <= 8 ? { values: distinct } : { tickCount: 8, tickMinStep: whole ? 1 : undefined };
  const encoding: Layers['encoding'] = {
    x: {
      field: 'x',
      type: 'quantitative',
      title: x.title,
      scale: { type, zero: false, nice: false, padding: 14 },
      axis: { ...ticks, format: EXACT, grid: false, labelFlush: false },
    },
  };
  return { width: size?.width ? size.width - MARGIN : NARROW, encoding };
}

/** A channel that gives each series its own value. All share one legend, which one series alone does not need. */
function bySeries<Value>(series: StyledSeries[], width: number, value: (one: StyledSeries, index: number) => Value) {
  const columns = legendColumns(series, width);
  const needed = series.length > 1 || series.some(({ source }) => source === 'paper');
  return {
    field: 'series',
    type: 'nominal' as const,
    scale: { domain: series.map(({ name }) => name), range: series.map(value) },
    legend: needed ? { columns, symbolOpacity: 1, symbolDash: [1, 0] } : null,
  };
}

/** As many as fit. Entries fill the rows, and a column is as wide as its longest. */
function legendColumns(series: StyledSeries[], width: number): number {
  const widthIn = (columns: number) =>
    sum(
      Array.from({ length: columns }, (_, column) =>
        Math.max(...series.map(({ name }, index) => (index % columns === column ? name.length * 6.6 + 34 : 0))),
      ),
    );
  return Math.max(1, series.findLastIndex((_, index) => widthIn(index + 1) <= width + 16) + 1);
}

function bars(id: string, series: StyledSeries[], width: number): Layers['layer'] {
  return [
    {
      mark: { type: 'bar', strokeWidth: 1 },
      encoding: {
        fill: bySeries(series, width, (_, index) => `url(#${hatchId(id, index)})`),
        stroke: bySeries(series, width, ({ look }) => seriesColour(look)),
      },
    },
  ];
}

function hatchId(id: string, index: number): string {
  return `hatch-${id.replace(/\W/g, '-')}-${index}`;
}

function hatching(id: string, series: StyledSeries[]): Markup {
  return markup`${series.map(({ source, look }, index) => {
    const [ground, strokes] = source === 'paper' ? ['white', seriesColour(look)] : [seriesColour(look), 'white'];
    return markup`<pattern id="${hatchId(id, index)}" width="6" height="6" patternUnits="userSpaceOnUse">
<rect width="6" height="6" fill="${ground}"/><path d="${cycled(HATCHES, look)}" stroke="${strokes}" stroke-width="0.9"/>
</pattern>`;
  })}`;
}

function points(joined: boolean, series: StyledSeries[], width: number): Layers['layer'] {
  const stroke = bySeries(series, width, ({ look }) => seriesColour(look));
  const lines = (['ours', 'paper'] as const).map((source): Layers['layer'][number] => ({
    transform: [{ filter: { field: 'source', equal: source } }],
    mark: { type: 'line', strokeWidth: 1.5, strokeDash: source === 'paper' ? [5, 3] : [1, 0] },
    encoding: { stroke },
  }));
  return [
    ...(joined ? lines : []),
    {
      mark: { type: 'point', opacity: 1, strokeWidth: 1.3 },
      encoding: {
        stroke,
        size: { field: 'size', type: 'quantitative', scale: null },
        fill: bySeries(series, width, ({ source, look }) => (source === 'paper' ? 'white' : seriesColour(look))),
        shape: bySeries(series, width, ({ look }) => cycled(SHAPES, look)),
      },
    },
  ];
}

function intervals(y: { type: 'quantitative'; title: string }): Layers['layer'][number] {
  const cap = { type: 'tick', color: INK, size: 5, thickness: 1, opacity: 1, orient: 'horizontal' } as const;
  return {
    transform: [{ filter: 'isValid(datum.low) && isValid(datum.high)' }],
    layer: [
      { mark: { type: 'rule', color: INK }, encoding: { y: { ...y, field: 'low' }, y2: { field: 'high' } } },
      { transform: [{ filter: '!datum.cut' }], mark: cap, encoding: { y: { ...y, field: 'low' } } },
      { mark: cap, encoding: { y: { ...y, field: 'high' } } },
    ],
  };
}

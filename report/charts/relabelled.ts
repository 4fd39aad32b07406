import type { Chart } from './series-chart.js';

/** The same chart with other words on its axes and in its legend. */
export function relabelled<Drawn extends Chart>(chart: Drawn, label: (text: string) => string): Drawn {
  return {
    ...chart,
    x: { ...chart.x, title: label(chart.x.title) },
    y: { ...chart.y, title: label(chart.y.title) },
    series: chart.series.map((one) => ({
      ...one,
      name: label(one.name),
      points: one.points.map((point) => (typeof point.x === 'string' ? { ...point, x: label(point.x) } : point)),
    })),
  };
}

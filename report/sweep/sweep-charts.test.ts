import { expect, it, vi } from 'vitest';
import { seriesChart } from '../charts/series-chart.js';
import { sweepCharts } from './sweep-charts.js';

function chartsOf(cases, meanOf = () => 10) {
  const summary = cases.map((values) => {
    const mean = meanOf(values);
    return { values, metric: 'gbctMs', statistics: { n: 3, mean, ci95Low: mean - 20, ci95High: mean + 20 } };
  });
  return sweepCharts({ keys: Object.keys(cases[0]), metrics: ['gbctMs'], summary, runs: [] }, []);
}

const crossed = (topologies, schemes) =>
  schemes.flatMap((scheme) => topologies.map((topology) => ({ scheme, topology })));

it('puts the key with most values on the x axis, and the others in series', () => {
  const [chart] = chartsOf(crossed(['ring-4', 'ring-8', 'grid-9'], ['hhc', 'hsw']));
  expect(chart).toMatchObject({ id: 'gbctMs', kind: 'bars', x: { title: 'topology' }, y: { title: 'GBCT (ms)' } });
  expect(chart.series.map(({ name }) => name)).toEqual(['hhc', 'hsw']);
  expect(chart.series[0].points[2]).toEqual({ x: 'grid-9', y: 10, n: 3, low: -10, high: 30 });
});

it('draws numbers on a number axis only if they share a unit', () => {
  const over = (timers) => chartsOf(timers.map((timer) => ({ timer })))[0];
  expect(over(['1s', '2s', '10s'])).toMatchObject({ kind: 'lines', x: { title: 'timer (s)' } });
  expect(over(['500ms', '2s', '10s']).kind).toBe('bars');
});

it('spreads many series over several charts, and loses none', () => {
  const charts = chartsOf(crossed([...'abcdefghi'], [...'stuvwxyz']));
  expect(charts.map(({ id, series }) => [id, series.length])).toEqual([
    ['gbctMs-1', 4],
    ['gbctMs-2', 4],
  ]);
});

it('draws every interval on a log axis, though some reach below zero', async () => {
  const [chart] = chartsOf(crossed(['a', 'b', 'c'], ['hhc', 'hsw']), ({ scheme }) => (scheme === 'hsw' ? 55_000 : 15));
  expect(chart.y.scale).toBe('log');
  const { source } = await seriesChart(chart);
  const whiskers = source.match(/class="mark-rule role-mark.*?<\/g>/s)[0];
  expect(whiskers.match(/<line/g)).toHaveLength(6);
  expect(source).not.toMatch(/NaN|Infinity/);
});

it('keeps a paper’s line apart from ours of the same name, in the same colour', async () => {
  const warnings = vi.spyOn(console, 'warn');
  const [chart] = chartsOf(['1s', '2s', '3s'].map((timer) => ({ timer })));
  const { source } = await seriesChart({
    ...chart,
    series: [chart.series[0], { ...chart.series[0], source: 'paper' }],
  });
  const lines = [
    ...source.matchAll(/class="mark-line role-mark[^>]*><path[^>]* stroke="(.*?)".*?stroke-dasharray="(.*?)"/g),
  ];
  expect(lines.map(([, colour, dashes]) => `${colour} ${dashes}`).sort()).toEqual(['#0072b2 1,0', '#0072b2 5,3']);
  expect(warnings).not.toHaveBeenCalled();
});

it('labels each tick with its exact value', async () => {
  const [chart] = chartsOf(['3', '11', '63', '127'].map((size) => ({ size })));
  const { source } = await seriesChart(chart);
  for (const label of ['3', '11', '63', '127']) expect(source).toContain(`>${label}</text>`);
});

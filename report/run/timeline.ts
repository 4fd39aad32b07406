import type { SwitchResult } from '../../orchestrator/results/result.js';
import { renderSvg } from '../charts/vega.js';
import { FAULT } from '../drawing/layers.js';
import { Markup, markup } from '../markup.js';
import type { Names } from '../names.js';
import { milestones, PHASES } from './phases.js';

const WIDTH = 940;

/**
 * A row per switch, nearest to the controller first, with a bar per phase and a mark where it holds its rules. The last bar
 * of a switch that never got there runs to the edge. Null if no switch was observed.
 */
export async function timeline(
  switches: readonly SwitchResult[],
  names: Names,
  axisTitle: string,
  originMs: (one: SwitchResult) => number,
): Promise<Markup | null> {
  const rows = switches
    .toSorted((a, b) => (a.hops ?? Number.MAX_SAFE_INTEGER) - (b.hops ?? Number.MAX_SAFE_INTEGER))
    .map((one) => ({
      name: names.of(one.name),
      steps: milestones(one).map(({ atMs, phase }) => ({ from: atMs - originMs(one), phase })),
    }));
  const times = rows.flatMap(({ steps }) => steps.map(({ from }) => from));
  if (times.length === 0) return null;
  const edge = Math.max(1, ...times) * (switches.some(({ readyMs }) => readyMs === null) ? 1.2 : 1.02);
  const values = rows.flatMap(({ name, steps }) =>
    [{ from: 0, phase: PHASES[0] }, ...steps].map(({ from, phase }, index) => ({
      name,
      phase: phase.name,
      ready: phase.phase === 'ready',
      from,
      to: steps[index]?.from ?? edge,
    })),
  );
  const shown = PHASES.filter(({ name }) => values.some(({ phase, from, to }) => phase === name && to > from));
  const rowHeight = Math.min(18, Math.max(4, 720 / rows.length));
  const labelEvery = Math.ceil(12 / rowHeight);
  const order = rows.map(({ name }) => name);
  const start = Math.min(0, ...times);
  const svg = await renderSvg({
    width: WIDTH,
    height: rowHeight * rows.length,
    data: { values: values.filter(({ from, to }) => to > from) },
    encoding: {
      y: {
        field: 'name',
        type: 'nominal',
        title: rows.length > 8 ? 'Switch, nearest first' : 'Switch',
        scale: { domain: order, paddingInner: 0.22 },
        axis: { values: order.filter((_, row) => row % labelEvery === 0), ticks: false, labelPadding: 6 },
      },
      x: {
        field: 'from',
        type: 'quantitative',
        title: axisTitle,
        scale: { domain: [start, edge], nice: false },
        axis: { tickCount: 10 },
      },
      color: {
        field: 'phase',
        type: 'nominal',
        scale: { domain: shown.map(({ name }) => name), range: shown.map(({ colour }) => colour) },
        legend: { symbolType: 'square', symbolSize: 140 },
      },
    },
    layer: [
      { transform: [{ filter: '!datum.ready' }], mark: 'bar', encoding: { x2: { field: 'to' } } },
      {
        transform: [{ filter: 'datum.ready' }],
        mark: {
          type: 'tick',
          orient: 'vertical',
          thickness: rowHeight > 8 ? 5 : 2,
          size: rowHeight * 0.78,
          opacity: 1,
        },
      },
    ],
  });
  const [, origin] = svg.source.match(/<g [^>]*transform="(.*?)"/) ?? [];
  // The replay shows this line and moves it.
  const cursor = markup`<line class="cursor" transform="${origin}" y1="-4" y2="${rowHeight * rows.length}" stroke="${FAULT}" stroke-width="1.5" visibility="hidden" data-from="${start}" data-to="${edge}" data-width="${WIDTH}"/>`;
  return new Markup(svg.source.replace(/<\/svg>$/, () => `${cursor.source}</svg>`));
}

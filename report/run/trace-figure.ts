import type { Result } from '../../orchestrator/results/result.js';
import type { FrameTrace, TracedHop } from '../../orchestrator/results/trace.js';
import { describeExits, describeRule, traceTitle } from '../../orchestrator/results/trace-text.js';
import { type Canvas, canvasFor, pointOf } from '../drawing/canvas.js';
import { drawLayers, type Layer } from '../drawing/drawing.js';
import { controllerLayer, FAULT, hasCaptions, type Subject, switchLayer } from '../drawing/layers.js';
import { linkLayer, middleOf } from '../drawing/link-layers.js';
import type { Exhibits } from '../exhibits.js';
import { type Markup, markup } from '../markup.js';
import { namesOf } from '../names.js';
import { INK } from '../palette.js';
import { tabulate } from '../tables/table.js';
import { linkHistory } from './links.js';
import { replayOf, statesAt } from './replay.js';

const WAY = '#f5b94a';
const COPY = '#fbe6bd';
const ARROW = 'M-6 -5L7 0L-6 5Z';
const ENDS = {
  dropped: 'The frame is dropped here',
  loop: 'The loop closes here',
  'packet-in': 'Packet-in',
  delivered: 'Last switch',
};

/** A frame on one cable. */
interface Crossing {
  readonly from: string;
  readonly to: string;
  readonly path: string;
  readonly isOnWay: boolean;
}

function crossings(canvas: Canvas, { from, hops, way }: FrameTrace): Crossing[] {
  const cross = (from: string, to: string | null | undefined, link: number | null, isOnWay: boolean): Crossing[] => {
    if (!to || from === to || !canvas.points.has(from) || !canvas.points.has(to)) return [];
    const [start, end] = [pointOf(canvas, from), pointOf(canvas, to)];
    return [{ from, to, path: canvas.linkPaths[link ?? -1] ?? `M${start.x} ${start.y}L${end.x} ${end.y}`, isOnWay }];
  };
  const leaving = hops.flatMap((hop, index) => {
    const step = way.indexOf(index);
    return hop.exits.flatMap((exit) => {
      const isLast = step === way.length - 1 && exit.fate !== 'forwarded';
      const goesOn = step >= 0 && exit.hop !== undefined && exit.hop === way[step + 1];
      return cross(hop.switch, exit.to, exit.link, isLast || goesOn);
    });
  });
  return [...cross(from, hops[0]?.switch, null, true), ...leaving];
}

/** Bands to go under the links, and marks to go over the switches. */
function traceLayers(canvas: Canvas, trace: FrameTrace): [Layer, Layer] {
  const { pixel, radius } = canvas;
  const all = crossings(canvas, trace);
  const [onWay, copies] = [all.filter(({ isOnWay }) => isOnWay), all.filter(({ isOnWay }) => !isOnWay)];
  const band = (colour: string, path: string, scale = pixel) =>
    markup`<path fill="none" stroke="${colour}" stroke-width="${13 * scale}" d="${path}"/>`;
  const arrows = onWay.map(({ from, to, path }) => {
    const [start, end, { x, y }] = [pointOf(canvas, from), pointOf(canvas, to), middleOf(path)];
    const degrees = ((Math.atan2(end.y - start.y, end.x - start.x) * 180) / Math.PI).toFixed(1);
    return markup`<path class="trace-arrow" fill="${INK}" transform="translate(${x} ${y}) rotate(${degrees}) scale(${pixel})" d="${ARROW}"/>`;
  });
  const ring = (size: number, scale: number) =>
    markup`<circle r="${size}" fill="none" stroke="${trace.outcome === 'delivered' ? INK : FAULT}" stroke-width="${3 * scale}"/>`;
  const last = trace.hops[trace.way.at(-1) ?? 0]?.switch;
  const end = last === undefined ? [] : [pointOf(canvas, last)];
  const legendBand = (name: string, colour: string) => ({ name, symbol: band(colour, 'M-11 0H11', 1) });
  return [
    {
      shapes: [...copies.map(({ path }) => band(COPY, path)), ...onWay.map(({ path }) => band(WAY, path))],
      style: '',
      legend: [legendBand("The frame's way", WAY), ...(copies.length > 0 ? [legendBand('Other copies', COPY)] : [])],
    },
    {
      shapes: [
        ...arrows,
        ...end.map(
          ({ x, y }) =>
            markup`<g data-trace-end="${last}" transform="translate(${x} ${y})">${ring(radius + 5 * pixel, pixel)}</g>`,
        ),
      ],
      style: '',
      legend: [{ name: ENDS[trace.outcome], symbol: ring(6, 0.7) }],
    },
  ];
}

/** For a run that did not converge: the frame that it waited for on the network as it then was, and the rules on its way. */
export function traceFigure(result: Result, exhibits: Exhibits): Markup[] {
  const trace = result.failure?.trace;
  if (!trace) return [];
  const { network } = result;
  const names = namesOf(result);
  const replay = replayOf(result);
  const states = statesAt(replay, replay.frames.length - 1);
  const subject: Subject = {
    canvas: canvasFor(network, hasCaptions(network, names)),
    network,
    names,
    states,
    history: linkHistory(result),
    occurs: (kind, state) => [...states].some(([part, its]) => its === state && part.startsWith(`${kind}:`)),
  };
  const [bands, marks] = traceLayers(subject.canvas, trace);
  const layers = [bands, linkLayer(subject), controllerLayer(subject), switchLayer(subject, undefined), marks];
  const decisive = ({ rules, decisive }: TracedHop) => rules.slice(decisive, decisive + 1).map(describeRule)[0];
  const table = tabulate(
    { id: 'trace', title: 'The frame’s path, switch by switch', note: null },
    trace.way.flatMap((index) => trace.hops[index] ?? []),
    [
      { heading: 'Switch', isKey: true, cell: (hop) => names.of(hop.switch) },
      { heading: 'In by port', cell: ({ inPort }) => inPort },
      { heading: 'Deciding rule', cell: decisive },
      { heading: 'Then', cell: (hop) => names.in(describeExits(hop)) },
    ],
  );
  const caption = { id: 'trace', title: names.in(traceTitle(trace)), note: names.in(trace.summary) };
  return [exhibits.figure(caption, drawLayers(subject.canvas, layers)), exhibits.table(table)];
}

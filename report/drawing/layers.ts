import type { NetworkResult } from '../../orchestrator/results/result.js';
import { type Markup, markup } from '../markup.js';
import type { Names } from '../names.js';
import { cycled, INK } from '../palette.js';
import type { LinkHistory } from '../run/links.js';
import { PHASES } from '../run/phases.js';
import type { States } from '../run/replay.js';
import { type PartKind, partName } from '../run/scene.js';
import { type Canvas, pointOf } from './canvas.js';
import type { Layer, LegendEntry } from './drawing.js';

/** What every layer draws from. A shape with `data-part` has its `data-state` changed by the replay. */
export interface Subject {
  canvas: Canvas;
  network: NetworkResult;
  names: Names;
  states: States;
  /** Absent where there is no replay. */
  history?: LinkHistory;
  /** Whether any part of a kind is ever in this state, and so needs a legend entry. */
  occurs(kind: PartKind, state: string): boolean;
}

export const FAULT = '#c2330f';
export const WIRE = '#a3adb8';
const LONGEST_LABEL = 18;
const LONGEST_IN_CIRCLE = 5;

export function stateful({ states }: Subject, part: string): Markup {
  return markup`data-part="${part}" data-state="${states.get(part)}"`;
}

export function legendOf(
  subject: Subject,
  kind: PartKind,
  names: Record<string, string>,
  symbol: Markup,
): LegendEntry[] {
  return Object.entries(names)
    .filter(([state]) => subject.occurs(kind, state))
    .map(([state, name]) => ({ name, symbol: markup`<g class="${kind}" data-state="${state}">${symbol}</g>` }));
}

/** The same rules for the legend and, in its own lengths, for the picture. */
export function inPixels({ line }: Canvas, rules: (px: (length: number) => string, scope: string) => string): string {
  return [rules(String, '.network'), rules((length) => (length * line).toFixed(2), '.network .graph')].join('');
}

/** The user's names go in the circles if they all fit, and otherwise below them. */
export function hasCaptions({ switches }: NetworkResult, names: Names): boolean {
  return switches.some((name) => names.of(name) !== name && names.of(name).length > LONGEST_IN_CIRCLE);
}

export function switchLayer(subject: Subject, chosen: string | undefined): Layer {
  const { canvas, network, names } = subject;
  const { radius, pixel } = canvas;
  const captioned = hasCaptions(network, names);
  const shapes = network.switches.map((name) => {
    const { x, y } = pointOf(canvas, name);
    const shown = names.of(name);
    const label = captioned && shown !== name && shown;
    const inside = label ? '' : shown;
    const nameSize = inside.length > 4 && markup` font-size="${(48 / inside.length).toFixed(1)}"`;
    return markup`<g class="switch ${name === chosen && 'chosen'}" data-switch="${name}" ${stateful(subject, partName('switch', name))} transform="translate(${x} ${y})">
<title>${shown === name ? name : `${shown} (${name} in results)`}</title><circle class="ring" r="${radius + 4.5 * pixel}"/><circle r="${radius}"/>
<text class="name" y="4"${nameSize}>${inside}</text>${label && ['halo', 'label'].map((role) => markup`<text class="${role}" y="${radius + 18}">${shortened(label)}</text>`)}</g>`;
  });
  const states = Object.fromEntries([
    ...PHASES.map(({ phase, name }) => [phase, name]),
    ['cut-off', 'Cut off'],
    ['off', 'Switch off'],
    ['absent', 'Not yet plugged in'],
  ]);
  return {
    shapes,
    style: `
.network .switch circle { stroke: ${INK}; stroke-width: 1 }
${PHASES.map(({ phase, colour }) => `.network .switch[data-state=${phase}] circle { fill: ${colour} }`).join('\n')}
.network .switch[data-state=unseen] circle { stroke: ${WIRE} }
.network .switch[data-state=ready] .name, .network .switch[data-state=off] .name { fill: white }
.network .switch[data-state=off] circle { fill: ${FAULT}; stroke: ${FAULT} }
.network .switch[data-state=off] .name { text-decoration: line-through }
.network .switch[data-state=cut-off] circle { fill: white; stroke: ${FAULT}; stroke-width: 2.5; stroke-dasharray: 4 2 }
.network .switch[data-state=absent] { opacity: 0.4 }
.network .switch[data-state=absent] circle { fill: white; stroke-dasharray: 2 2 }
.network .graph .switch circle.ring { display: none; fill: white; stroke: ${INK}; stroke-width: ${1.5 * pixel}; stroke-dasharray: none }
.network .graph .switch.chosen circle.ring { display: inline }
.network .label, .network .halo { font-size: ${Math.min(14, 11 * pixel)}px }
.network .halo { fill: white; stroke: white; stroke-width: 4.5; stroke-linejoin: round }`,
    legend: legendOf(subject, 'switch', states, markup`<circle r="6.5"/>`),
  };
}

function shortened(label: string): string {
  const characters = [...label];
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : label;
}

/** Under the switches, so that a cable ends at its switch's rim. */
export function controllerLayer(subject: Subject): Layer {
  const { canvas, network } = subject;
  const shapes = network.controllers.map(({ name, ip, switch: attachedTo }) => {
    const [at, to] = [pointOf(canvas, name), pointOf(canvas, attachedTo)];
    const place = network.outOfBand ? 'on the management network' : `at ${subject.names.of(attachedTo)}`;
    const cable = markup`<path d="M${at.x} ${at.y}L${to.x} ${to.y}" stroke="${INK}" stroke-width="${1.3 * canvas.pixel}"/>`;
    return markup`<g class="controller" ${stateful(subject, partName('controller', name))}><title>${name}, ${ip}, ${place}</title>
${!network.outOfBand && cable}
<g transform="translate(${at.x} ${at.y}) scale(${canvas.pixel})"><rect x="-15" y="-11" width="30" height="22" rx="4"/><text y="4">${name}</text></g></g>`;
  });
  const names = { leader: 'Leader', replica: 'Controller', off: 'Controller off' };
  return {
    shapes,
    style: `
.network .controller { font-weight: bold }
.network .controller rect { fill: white; stroke: ${INK}; stroke-width: 1.3 }
.network .controller[data-state=leader] rect { fill: ${INK}; stroke: white }
.network .controller[data-state=off] rect { fill: ${FAULT}; stroke: ${FAULT} }
.network .controller[data-state=off] text { text-decoration: line-through }
.network .controller[data-state=leader] text, .network .controller[data-state=off] text { fill: white }`,
    legend: legendOf(subject, 'controller', names, markup`<rect x="-8" y="-6" width="16" height="12" rx="2"/>`),
  };
}

const PATH_COLOURS = ['#f5b94a', '#3fbf9b', '#d994bd', '#7cc4ee'];

/** Bands under the links, with a shape ready for as many paths as any route has. Each is narrower than the one before. */
export function pathLayer({ canvas, network }: Subject, paths: readonly number[][]): Layer {
  const slots = Array.from(
    { length: Math.max(0, ...network.routes.map((route) => route.paths.length)) },
    (_, slot) => slot,
  );
  const band = (slot: number, data: string | undefined) => markup`<path class="band band-${slot}" d="${data}"/>`;
  const width = (slot: number) => 16 - (8 * slot) / Math.max(1.5, slots.length - 1);
  return {
    shapes: slots.map((slot) => band(slot, paths[slot]?.map((link) => canvas.linkPaths[link]).join(''))),
    style: inPixels(canvas, (px, scope) =>
      slots
        .map(
          (slot) =>
            `\n${scope} .band-${slot} { fill: none; stroke: ${cycled(PATH_COLOURS, slot)}; stroke-width: ${px(width(slot))} }`,
        )
        .join(''),
    ),
    legend: slots.map((slot) => ({ name: `Path ${slot + 1}`, symbol: band(slot, 'M-11 0H11') })),
  };
}

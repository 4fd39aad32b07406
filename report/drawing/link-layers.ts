import { type Markup, markup } from '../markup.js';
import { INK } from '../palette.js';
import { settingsText } from '../run/links.js';
import { partName } from '../run/scene.js';
import { pointOf } from './canvas.js';
import type { Layer } from './drawing.js';
import { FAULT, inPixels, legendOf, type Subject, stateful, WIRE } from './layers.js';

const IMPAIRED = '#c98300';
const ADDED = '#00875f';
/** A dash of no length is a dot in a browser, and nothing in the PDF. */
const DOT = 0.1;
const MOST_LABELLED_LINKS = 64;

const STATES = {
  tree: 'Link of the tree',
  up: 'Link',
  down: 'Link down',
  silent: 'Link silent',
  'one-way': 'Link silent one way',
  flapping: 'Link flapping',
  changed: 'Link with changed settings',
  added: 'Link added',
};

export function linkLayer(subject: Subject): Layer {
  const { canvas, network, names, history } = subject;
  return {
    shapes: network.links.map((ends, link) => {
      const settings = network.linkSettings?.[link];
      const name = `${ends.map(names.of).join(' – ')}${history?.settings.has(link) && settings ? ', at first' : ''}`;
      const title = [name, settings && settingsText(settings)].filter(Boolean).join(': ');
      return markup`<path class="link" ${stateful(subject, partName('link', link))} d="${canvas.linkPaths[link]}"><title>${title}</title></path>`;
    }),
    style: inPixels(
      canvas,
      (px, scope) => `
${scope} .link { fill: none; stroke: ${WIRE}; stroke-width: ${px(1.3)} }
${scope} .link[data-state=tree] { stroke: ${INK}; stroke-width: ${px(2.8)} }
${scope} .link[data-state=down] { stroke: ${FAULT}; stroke-width: ${px(2.8)}; stroke-dasharray: ${px(6)} ${px(4)} }
${scope} .link[data-state=silent] { stroke: ${FAULT}; stroke-width: ${px(3.2)}; stroke-dasharray: ${px(DOT)} ${px(6)}; stroke-linecap: round }
${scope} .link[data-state=one-way] { stroke: ${FAULT}; stroke-width: ${px(2.8)}; stroke-dasharray: ${px(7)} ${px(5)} ${px(DOT)} ${px(5)}; stroke-linecap: round }
${scope} .link[data-state=flapping] { stroke: ${IMPAIRED}; stroke-width: ${px(5)}; stroke-dasharray: ${px(2)} ${px(2)} }
${scope} .link[data-state=changed] { stroke: ${IMPAIRED}; stroke-width: ${px(4)} }
${scope} .link[data-state=added] { stroke: ${ADDED}; stroke-width: ${px(4)} }
${scope} .link[data-state=absent] { stroke-dasharray: ${px(2)} ${px(3)} }`,
    ),
    legend: legendOf(subject, 'link', STATES, markup`<path d="M-11 0H11"/>`),
  };
}

/** Settings that all links share stand in the legend, and those that differ on each link, where there is room. */
export function linkSettingsLayer(subject: Subject): Layer {
  const { canvas, network } = subject;
  const changes = subject.history?.settings ?? new Map<number, string[]>();
  const facts = (network.linkSettings ?? []).map((settings) => settingsText(settings).split(', ').filter(Boolean));
  const shared = facts[0]?.filter((fact) => facts.every((own) => own.includes(fact))) ?? [];
  const shapes = network.links.flatMap((_, link) => {
    const own = facts.length > MOST_LABELLED_LINKS ? [] : (facts[link] ?? []);
    const texts = [own.filter((fact) => !shared.includes(fact)).join(', '), ...(changes.get(link) ?? [])];
    if (!texts.some(Boolean)) return [];
    const { x, y } = middleOf(canvas.linkPaths[link] ?? '');
    const state = changes.has(link) ? stateful(subject, partName('setting', link)) : markup`data-state="set-0"`;
    return markup`<g class="setting" ${state} transform="translate(${x} ${y}) scale(${canvas.pixel})">${texts.map(settingLabel)}</g>`;
  });
  const most = Math.max(0, ...[...changes.values()].map(({ length }) => length));
  const symbol = markup`<path class="link" d="M-11 0H11"/>`;
  const name = `Every link${changes.size > 0 ? ', at first' : ''}: ${shared.join(', ')}`;
  return {
    shapes,
    style: `
.network .setting { font-size: 8.5px; fill: #4a5664; pointer-events: none }
.network .setting rect { fill: white }
.network .setting g { display: none }
.network .setting .anew { fill: ${INK} }
.network .setting .anew rect { stroke: ${IMPAIRED} }
${Array.from({ length: most + 1 }, (_, at) => `.network .setting[data-state=set-${at}] .set-${at} { display: inline }`).join('\n')}`,
    legend: shared.length > 0 ? [{ name, symbol }] : [],
  };
}

function settingLabel(text: string, index: number): Markup | null {
  if (!text) return null;
  const width = 5 * text.length + 4;
  return markup`<g class="set-${index} ${index > 0 && 'anew'}"><rect x="${-width / 2}" y="-5.5" width="${width}" height="11" rx="3"/><text y="3">${text}</text></g>`;
}

/** Beside a link that is silent one way, an arrow along the frames that are lost. */
export function arrowLayer(subject: Subject): Layer {
  const { canvas, network } = subject;
  const links = [...(subject.history?.oneWay ?? [])];
  const outline = 'M-11 -1.2H3V-5L12 0L3 5V1.2H-11Z';
  const shapes = links.flatMap((link) => {
    const [from, to] = network.links[link]?.map((name) => pointOf(canvas, name)) ?? [];
    if (!from || !to) return [];
    const { x, y } = middleOf(canvas.linkPaths[link] ?? '');
    const degrees = ((Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI).toFixed(1);
    return markup`<g class="arrow" ${stateful(subject, partName('arrow', link))} transform="translate(${x} ${y}) rotate(${degrees}) scale(${canvas.pixel})">
<path class="forth" transform="translate(0 14)" d="${outline}"/><path class="back" transform="rotate(180) translate(0 14)" d="${outline}"/></g>`;
  });
  return {
    shapes,
    style: `
.network .arrow path { display: none; fill: ${FAULT} }
.network .arrow[data-state=forth] .forth, .network .arrow[data-state=back] .back { display: inline }`,
    legend:
      links.length > 0
        ? [{ name: 'Frames this way are lost', symbol: markup`<path fill="${FAULT}" d="${outline}"/>` }]
        : [],
  };
}

/** Of a line, or of a quadratic curve, whose control point counts twice. */
export function middleOf(path: string): { x: number; y: number } {
  const numbers = (path.match(/-?[\d.]+/g) ?? []).map(Number);
  const weights = numbers.length > 4 ? [0.25, 0.5, 0.25] : [0.5, 0.5];
  const along = (axis: number) => weights.reduce((sum, weight, at) => sum + weight * (numbers[2 * at + axis] ?? 0), 0);
  return { x: along(0), y: along(1) };
}

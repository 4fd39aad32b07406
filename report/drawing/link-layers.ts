import { markup } from '../markup.js';
import { INK } from '../palette.js';
import { settingsText } from '../run/links.js';
import { partName } from '../run/scene.js';
import type { Layer } from './drawing.js';
import { FAULT, inPixels, legendOf, type Subject, stateful, WIRE } from './layers.js';

const IMPAIRED = '#c98300';
const MOST_LABELLED_LINKS = 64;

const STATES = {
  tree: 'Link of the tree',
  up: 'Link',
  down: 'Link down',
  silent: 'Link silent',
  'one-way': 'Link silent one way',
  flapping: 'Link flapping',
  changed: 'Link set anew',
};

export function linkLayer(subject: Subject): Layer {
  const { canvas, network, names } = subject;
  return {
    shapes: network.links.map((ends, link) => {
      const settings = network.linkSettings?.[link];
      const title = [ends.map(names.of).join(' – '), settings && settingsText(settings)].filter(Boolean).join(': ');
      return markup`<path class="link" ${stateful(subject, partName('link', link))} d="${canvas.linkPaths[link]}"><title>${title}</title></path>`;
    }),
    style: inPixels(
      canvas,
      (px, scope) => `
${scope} .link { fill: none; stroke: ${WIRE}; stroke-width: ${px(1.3)} }
${scope} .link[data-state=tree] { stroke: ${INK}; stroke-width: ${px(2.8)} }
${scope} .link[data-state=down] { stroke: ${FAULT}; stroke-width: ${px(2.8)}; stroke-dasharray: ${px(6)} ${px(4)} }
${scope} .link[data-state=silent] { stroke: ${FAULT}; stroke-width: ${px(3.2)}; stroke-dasharray: 0 ${px(6)}; stroke-linecap: round }
${scope} .link[data-state=one-way] { stroke: ${FAULT}; stroke-width: ${px(2.8)}; stroke-dasharray: ${px(7)} ${px(5)} 0 ${px(5)}; stroke-linecap: round }
${scope} .link[data-state=flapping] { stroke: ${IMPAIRED}; stroke-width: ${px(5)}; stroke-dasharray: ${px(2)} ${px(2)} }
${scope} .link[data-state=changed] { stroke: ${IMPAIRED}; stroke-width: ${px(4)} }
${scope} .link[data-state=absent] { opacity: 0.35; stroke-dasharray: ${px(2)} ${px(3)} }`,
    ),
    legend: legendOf(subject, 'link', STATES, markup`<path d="M-11 0H11"/>`),
  };
}

/** Settings that all links share stand in the legend, and those that differ on each link, where there is room. */
export function linkSettingsLayer({ canvas, network }: Subject): Layer {
  const { linkSettings = [] } = network;
  const facts = linkSettings.map((settings) => settingsText(settings).split(', ').filter(Boolean));
  const shared = facts[0]?.filter((fact) => facts.every((own) => own.includes(fact))) ?? [];
  const shapes = facts.flatMap((own, link) => {
    const text = own.filter((fact) => !shared.includes(fact)).join(', ');
    if (!text || facts.length > MOST_LABELLED_LINKS) return [];
    const width = 5 * text.length + 4;
    const { x, y } = middleOf(canvas.linkPaths[link] ?? '');
    return markup`<g class="setting" transform="translate(${x} ${y}) scale(${canvas.pixel})"><rect x="${-width / 2}" y="-5.5" width="${width}" height="11" rx="3"/><text y="3">${text}</text></g>`;
  });
  const symbol = markup`<path class="link" d="M-11 0H11"/>`;
  return {
    shapes,
    style: `
.network .setting { font-size: 8.5px; fill: #4a5664; pointer-events: none }
.network .setting rect { fill: white }`,
    legend: shared.length > 0 ? [{ name: `Every link: ${shared.join(', ')}`, symbol }] : [],
  };
}

/** Of a line, or of a quadratic curve, whose control point counts twice. */
function middleOf(path: string): { x: number; y: number } {
  const numbers = (path.match(/-?[\d.]+/g) ?? []).map(Number);
  const weights = numbers.length > 4 ? [0.25, 0.5, 0.25] : [0.5, 0.5];
  const along = (axis: number) => weights.reduce((sum, weight, at) => sum + weight * (numbers[2 * at + axis] ?? 0), 0);
  return { x: along(0), y: along(1) };
}

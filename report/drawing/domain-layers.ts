import { markup } from '../markup.js';
import { seriesColour } from '../palette.js';
import { pointOf } from './canvas.js';
import type { Layer } from './drawing.js';
import type { Subject } from './layers.js';

const TINT = 0.24;
const CHANNEL = '#7b3fb5';

/** A tinted patch under each domain's switches, inner links and controller. Colours repeat, so each is named too. */
export function domainLayer({ canvas, network }: Subject): Layer {
  const { domains = [] } = network;
  const width = 2 * canvas.radius + 22 * canvas.pixel;
  const shapes = domains.map(({ name, controller, switches }, index) => {
    const at = pointOf(canvas, controller);
    const home = pointOf(canvas, network.controllers.find((each) => each.name === controller)?.switch ?? controller);
    const outline = [
      `M${at.x} ${at.y}L${home.x} ${home.y}`,
      ...network.links.flatMap((ends, link) =>
        ends.every((end) => switches.includes(end)) ? canvas.linkPaths[link] : [],
      ),
    ];
    const offset = (at.y > home.y ? 23 : -15) * canvas.pixel;
    return markup`<g class="domain"><title>Domain ${name}</title>
<path d="${outline.join('')}" stroke="${seriesColour(index)}" stroke-width="${width}"/>
<text x="${at.x}" y="${at.y + offset}" font-size="${11 * canvas.pixel}">${name}</text></g>`;
  });
  const symbol = markup`<g class="domain"><path d="M-5 0H5" stroke="${seriesColour(0)}" stroke-width="14"/></g>`;
  return {
    shapes,
    style: `
.network .domain { font-weight: bold }
.network .domain path { fill: none; opacity: ${TINT}; stroke-linecap: round; stroke-linejoin: round }`,
    legend: domains.length > 0 ? [{ name: 'Domain', symbol }] : [],
  };
}

/** A band under every link that carried a channel when the bootstrap ended. */
export function channelLayer({ canvas, network }: Subject): Layer {
  const used = new Set(network.channels?.flatMap(({ links }) => links));
  const band = (data: string | undefined, line: number) =>
    markup`<path class="channel" d="${data}" stroke-width="${7 * line}"/>`;
  return {
    shapes: [...used].map((link) => band(canvas.linkPaths[link], canvas.line)),
    style: `.network .channel { fill: none; stroke: ${CHANNEL}; opacity: 0.55 }`,
    legend: used.size > 0 ? [{ name: 'Carries channels', symbol: band('M-11 0H11', 1) }] : [],
  };
}

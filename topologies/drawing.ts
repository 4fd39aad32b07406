import { printable } from './file-error.js';
import { drawingGeometry } from './geometry.js';
import type { Topology } from './graph.js';

/** Users' text as the content or an attribute value of XML or HTML. */
export function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Labels are cut to this many characters on the page; a switch's tooltip has the whole. */
const LONGEST_LABEL = 20;
/** The mean width of a character in 11 px type, rounded up. */
const CHARACTER_WIDTH = 6;

/** A picture that stands alone, with the topology's notes as its caption. */
export function toSvg(topology: Topology): string {
  const geometry = drawingGeometry(topology, topology.labels ? 88 : 60);
  const { radius, points, linkPaths } = geometry;
  const width = topology.notes ? Math.max(geometry.width, 400) : geometry.width;
  const caption = (topology.notes ?? []).flatMap((note) => wrap(note, Math.floor((width - 32) / CHARACTER_WIDTH)));
  const height = geometry.height + 15 * caption.length;

  const switches = [...points].map(([name, { x, y }]) => {
    const label = topology.labels?.[name];
    return [
      `<g transform="translate(${x} ${y})">`,
      `<title>${escapeXml(label ? `${name}: ${label}` : name)}</title>`,
      `<circle r="${radius}" fill="#e8f0fa" stroke="#2b5c94" stroke-width="1.5"/>`,
      `<text y="4">${escapeXml(name)}</text>`,
      label
        ? `<text y="${radius + 13}" stroke="#fff" stroke-width="3" paint-order="stroke">${escapeXml(shorten(label))}</text>`
        : '',
      '</g>',
    ].join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ' font-family="Helvetica, Arial, sans-serif" font-size="11">',
    `<title>${escapeXml(topology.name)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<g transform="translate(${(width - geometry.width) / 2})" fill="#1b2733" text-anchor="middle">`,
    ...linkPaths.map((path) => `<path d="${path}" fill="none" stroke="#8895a3" stroke-width="1.5"/>`),
    ...switches,
    '</g>',
    ...caption.map(
      (line, row) => `<text x="16" y="${geometry.height + 15 * row}" fill="#55616e">${escapeXml(line)}</text>`,
    ),
    '</svg>\n',
  ].join('\n');
}

/** Graphviz source. The graph is not `strict`, so parallel links stay. */
export function toDot({ name, switches, links, labels, notes = [] }: Topology): string {
  // In a label, Graphviz gives meaning to backslashes and to HTML entities.
  const literal = (text: string) => printable(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
  return [
    ...notes.map((note) => `// ${printable(note)}`),
    `graph "${literal(name)}" {`,
    ...switches.map((each) =>
      labels?.[each] ? `  ${each} [label="${each}\\n${literal(labels[each])}"];` : `  ${each};`,
    ),
    ...links.map(([a, b]) => `  ${a} -- ${b};`),
    '}\n',
  ].join('\n');
}

function shorten(label: string): string {
  const characters = [...label];
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : label;
}

function wrap(text: string, columns: number): string[] {
  return text.match(new RegExp(`\\S.{0,${columns - 1}}(?=\\s|$)|\\S{1,${columns}}`, 'gu')) ?? [];
}

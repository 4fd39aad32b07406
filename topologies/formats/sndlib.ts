import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { FileError } from '../file-error.js';
import { checkDraftSize } from '../limits.js';
import { onGlobe, readNumber, scaled } from './attributes.js';
import { contentLines, type Line, numbersIn, unexpectedLine } from './lines.js';
import { childrenOf, descend, type Element, requiredAttribute } from './xml.js';

/** What both of SNDlib's formats hold of a network. Demands and admissible paths are no links. */
interface Network {
  readonly nodes: (DraftNode & { x?: number; y?: number })[];
  readonly links: (DraftEdge & { installed?: number; module?: number })[];
  unit?: string;
  isDrawing?: boolean;
}

const NODE = 'a node such as "Bonn ( 7.1 50.7 )"';
const LINK = 'a link such as "L1 ( Bonn Ulm ) 0 0 0 0 ( 40 100 )"';

export function readSndlibText(text: string, file: string): Draft {
  const network: Network = { nodes: [], links: [] };
  const seen = new Set<string>();
  let section: (Line & { name: string }) | undefined;
  let depth = 0;
  for (const at of contentLines(text, file, '#?')) {
    const content = at.text.split('#', 1)[0]?.trim() ?? '';
    if (!section) {
      const name = /^(\w+)\s*\((?:\s*\))?$/.exec(content)?.[1]?.toLowerCase();
      if (!name) throw unexpectedLine(file, at, 'a section such as "NODES (" or "LINKS ("');
      seen.add(name);
      if (content.endsWith('(')) section = { ...at, name };
    } else if (content === ')') {
      if (depth === 0) section = undefined;
      else depth--;
    } else if (section.name === 'nodes') {
      const [, id, x, y] = /^([^\s()]+)(?:\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\))?$/.exec(content) ?? [];
      if (!id) throw unexpectedLine(file, at, NODE);
      const place = x === undefined ? [] : numbersIn([x, y], file, at, NODE);
      network.nodes.push({ id, x: place[0], y: place[1], line: at.line });
    } else if (section.name === 'links') {
      const [, source, target, costs = '', modules = ''] =
        /^[^\s()]+\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)([^()]*)(?:\(([^()]*)\))?$/.exec(content) ?? [];
      if (!source || !target) throw unexpectedLine(file, at, LINK);
      const [installed, module] = [costs, modules].map((list) => numbersIn(list.match(/\S+/) ?? [], file, at, LINK)[0]);
      network.links.push({ source, target, installed, module, line: at.line });
    } else if (section.name === 'meta') network.unit ??= /^unit\s*=\s*(\w+)/i.exec(content)?.[1];
    else if (content.endsWith('(')) depth++;
    checkDraftSize(file, network.nodes.length, network.links.length, at.line);
  }
  if (section)
    throw new FileError(file, 'this section is never closed. Add the ")", or copy the file again', section.line);
  if (!seen.has('links'))
    throw new FileError(file, "has no LINKS section. Use the network's file, not a model or a solution");
  return toDraft(network);
}

export function readSndlibXml(root: Element, file: string): Draft {
  const [nodeList, linkList] = ['nodes', 'links'].map((tag) => descend(root, 'networkstructure', tag));
  const [nodes, links] = [childrenOf(nodeList, 'node'), childrenOf(linkList, 'link')];
  checkDraftSize(file, nodes.length, links.length);
  if (links.length === 0) throw new FileError(file, "has no links. Use the network's file, not a demand matrix");
  const number = (element: Element, ...tags: string[]) => readNumber(descend(element, ...tags)?.text);
  const end = (link: Element, tag: string) => {
    const id = descend(link, tag)?.text;
    if (!id) throw new FileError(file, `this <link> has no <${tag}>. Add one`, link.line);
    return id;
  };
  return toDraft({
    nodes: nodes.map((node) => ({
      id: requiredAttribute(node, 'id', file),
      x: number(node, 'coordinates', 'x'),
      y: number(node, 'coordinates', 'y'),
      line: node.line,
    })),
    links: links.map((link) => ({
      source: end(link, 'source'),
      target: end(link, 'target'),
      installed: number(link, 'preinstalledmodule', 'capacity'),
      module: number(link, 'additionalmodules', 'addmodule', 'capacity'),
      line: link.line,
    })),
    unit: descend(root, 'meta', 'unit')?.text,
    isDrawing: nodeList?.attributes.get('coordinatestype')?.toLowerCase() === 'pixel',
  });
}

function toDraft({ nodes, links, unit, isDrawing }: Network): Draft {
  const notes: string[] = [];
  const placed = nodes.filter(({ x }) => x !== undefined);
  const isMap = !isDrawing && placed.every(({ x, y }) => onGlobe(x, y)) && placed.some(({ x, y }) => x || y);
  if (placed.length > 0 && !isMap) notes.push('Ignored the coordinates, which are those of a drawing.');

  const prefix = /^([kmg])bit/i.exec(unit ?? '')?.[1]?.toLowerCase();
  const bits = 1000 ** ' kmg'.indexOf(prefix ?? 'm');
  const capacityOf = ({ installed = 0, module = 0 }) => Math.max(0, installed > 0 ? installed : module);
  if (!prefix && links.some(capacityOf)) notes.push('Assumed that capacities are in Mbit/s.');
  if (links.some((link) => capacityOf(link) > (link.installed ?? 0))) {
    notes.push('Assumed one of its first module where a link has no capacity installed.');
  }

  // Whether links are directed is in the model's file. Networks meant for that list every link both ways.
  const listed = new Set(links.map(({ source, target }) => `${source} ${target}`));
  return {
    nodes: nodes.map(({ id, x, y, line }) => ({ id, place: isMap ? onGlobe(x, y) : undefined, line })),
    edges: links.map((link) => ({ ...link, facts: { bitsPerSecond: scaled(capacityOf(link), bits) || undefined } })),
    directed: links.every(({ source, target }) => listed.has(`${target} ${source}`)),
    notes,
  };
}

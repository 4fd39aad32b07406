import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { FileError } from '../file-error.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader } from './attributes.js';
import { childrenOf, type Element, requiredAttribute } from './xml.js';

export function readGraphMl(root: Element, file: string): Draft {
  const [graph, second] = childrenOf(root, 'graph');
  if (!graph) throw new FileError(file, 'this <graphml> has no <graph>. Export the network again');
  if (second) throw new FileError(file, 'a second graph starts here. Keep one graph in a file', second.line);

  const required = (element: Element, attribute: string) => requiredAttribute(element, attribute, file);
  const dataOf = dataReader(root);
  const reader = new AttributeReader(dataOf(graph));
  const nodes: (DraftNode & { isGroup: boolean })[] = [];
  const edges: DraftEdge[] = [];
  const collect = (within: Element) => {
    const directedByDefault = within.attributes.get('edgedefault')?.toLowerCase() === 'directed';
    for (const element of within.children) {
      const { tag, line } = element;
      if (tag === 'hyperedge')
        throw new FileError(file, 'a cable has two ends. Replace this <hyperedge> by edges', line);
      if (tag === 'node') {
        const groups = childrenOf(element, 'graph');
        const data = dataOf(element);
        const called = (wanted: string) => [...data].find(([name]) => name.toLowerCase() === wanted)?.[1];
        const label = called('label') || called('name') || childrenOf(element, 'data').map(drawnLabel).find(Boolean);
        nodes.push({ id: required(element, 'id'), label, place: reader.place(data), line, isGroup: groups.length > 0 });
        groups.forEach(collect);
      } else if (tag === 'edge') {
        const stated = element.attributes.get('directed');
        const directed = stated === undefined ? directedByDefault : /^(true|1)$/i.test(stated);
        const [source, target] = [required(element, 'source'), required(element, 'target')];
        edges.push({ source, target, facts: reader.facts(dataOf(element)), directed, line });
      }
      checkDraftSize(file, nodes.length, edges.length, line);
    }
  };
  collect(graph);

  // A node that holds a graph is a box drawn around switches, unless a link ends at it.
  const linked = new Set(edges.flatMap(({ source, target }) => [source, target]));
  return { nodes: nodes.filter(({ id, isGroup }) => !isGroup || linked.has(id)), edges, ...reader.remarks() };
}

/** An element's data by their names, over the defaults that the keys declare. */
function dataReader(root: Element): (element: Element) => Map<string, string> {
  const keys = childrenOf(root, 'key');
  const nameOf = ({ attributes }: Element) => attributes.get('attr.name') ?? attributes.get('id') ?? '';
  const names = new Map(keys.map((key) => [key.attributes.get('id'), nameOf(key)]));
  const defaults = keys
    .filter((key) => AttributeReader.reads(nameOf(key)))
    .flatMap((key) => childrenOf(key, 'default').map(({ text }) => ({ key, text })));
  const defaultsFor = (tag: string) => {
    const own = defaults.filter(({ key }) => [tag, 'all'].includes(key.attributes.get('for')?.toLowerCase() ?? 'all'));
    return new Map(own.map(({ key, text }) => [nameOf(key), text]));
  };
  const byTag = new Map(['graph', 'node', 'edge'].map((tag) => [tag, defaultsFor(tag)]));
  return (element) => {
    const data = new Map<string, string>();
    for (const { attributes, text } of childrenOf(element, 'data')) {
      const key = attributes.get('key') ?? '';
      if (text) data.set(names.get(key) ?? key, text);
    }
    // Its own come first, and so count before a default that gives the same under another name.
    for (const [name, text] of byTag.get(element.tag) ?? []) if (!data.has(name)) data.set(name, text);
    return data;
  };
}

/** The text that yEd draws on a node. */
function drawnLabel(element: Element): string | undefined {
  return element.tag === 'nodelabel' ? element.text : element.children.map(drawnLabel).find(Boolean);
}

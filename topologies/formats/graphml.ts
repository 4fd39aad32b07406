import { createRequire } from 'node:module';
import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { FileError, lineFinder } from '../file-error.js';
import { decodeEntities } from './entities.js';

interface Element {
  /** In lower case and without its namespace prefix, as are the attributes' names. */
  readonly tag: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  readonly text: string;
  readonly line: number;
}

export function readGraphMl(text: string, file: string): Draft {
  const root = childrenOf(parseXml(text, file), 'graphml')[0];
  const [graph, second] = root ? childrenOf(root, 'graph') : [];
  if (!root || !graph) throw new FileError(file, 'this XML has no <graphml> with a <graph>. Export it as GraphML');
  if (second) throw new FileError(file, 'a second graph starts here. Keep one graph in a file', second.line);

  const required = (element: Element, attribute: string) => {
    const value = element.attributes.get(attribute);
    if (value !== undefined) return value;
    throw new FileError(file, `this <${element.tag}> has no "${attribute}". Add one`, element.line);
  };
  const labelOf = labelReader(root);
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
        nodes.push({ id: required(element, 'id'), label: labelOf(element), line, isGroup: groups.length > 0 });
        groups.forEach(collect);
      } else if (tag === 'edge') {
        const stated = element.attributes.get('directed');
        const directed = stated === undefined ? directedByDefault : /^(true|1)$/i.test(stated);
        edges.push({ source: required(element, 'source'), target: required(element, 'target'), directed, line });
      }
    }
  };
  collect(graph);

  // A node that holds a graph is a box drawn around switches, unless a link ends at it.
  const linked = new Set(edges.flatMap(({ source, target }) => [source, target]));
  return { nodes: nodes.filter(({ id, isGroup }) => !isGroup || linked.has(id)), edges };
}

/** A node's label is its datum called `label` or `name`, or else the text that yEd draws on it. */
function labelReader(root: Element): (node: Element) => string | undefined {
  const keyNames = new Map(
    childrenOf(root, 'key').map(({ attributes }) => [attributes.get('id'), attributes.get('attr.name')]),
  );
  const nameOf = ({ attributes }: Element) => keyNames.get(attributes.get('key')) ?? attributes.get('key');
  const drawn = (element: Element): string | undefined =>
    element.tag === 'nodelabel' ? element.text : element.children.map(drawn).find(Boolean);
  return (node) => {
    const data = childrenOf(node, 'data');
    const datum = (name: string) => data.find((each) => nameOf(each)?.toLowerCase() === name)?.text;
    return datum('label') || datum('name') || data.map(drawn).find(Boolean);
  };
}

function childrenOf(element: Element, tag: string): Element[] {
  return element.children.filter((child) => child.tag === tag);
}

/** What fast-xml-parser gives in document order: `{tag: children, ':@': attributes}` or `{'#text': text}`. */
type Parsed = Record<string | symbol, unknown>;

function parseXml(text: string, file: string): Element {
  const { XMLParser, XMLValidator }: typeof import('fast-xml-parser') = createRequire(import.meta.url)(
    'fast-xml-parser',
  );
  // The declaration is only legal at the very start; blanking it keeps the line numbers.
  const xml = text.replace(/<\?xml\s[^>]*>/i, (declaration) => declaration.replace(/./g, ' '));
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) {
    throw new FileError(file, `not well-formed XML (${verdict.err.msg}). Mend it or export it again`, verdict.err.line);
  }

  const lineAt = lineFinder(xml);
  const metaData = XMLParser.getMetaDataSymbol() as symbol;
  const toElement = (tag: string, parsed: Parsed): Element => {
    const line = lineAt((parsed[metaData] as { startIndex?: number } | undefined)?.startIndex ?? 0);
    const children: Element[] = [];
    let content = '';
    for (const child of parsed[tag] as Parsed[]) {
      const childTag = Object.keys(child).find((key) => key !== ':@') ?? '';
      if (childTag === '#text') content += decodeEntities(String(child[childTag]));
      else if (childTag === '#cdata') content += (child[childTag] as Parsed[])[0]?.['#text'] ?? '';
      else children.push(toElement(childTag, child));
    }
    const attributes = Object.entries((parsed[':@'] ?? {}) as Record<string, string>);
    return {
      tag: tag.toLowerCase(),
      attributes: new Map(attributes.map(([name, value]) => [name.slice(1).toLowerCase(), decodeEntities(value)])),
      children,
      text: content.trim(),
      line,
    };
  };
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: false,
    cdataPropName: '#cdata',
    // Entities that a document defines for itself are never expanded, so a small file cannot grow huge.
    processEntities: false,
  });
  try {
    return toElement('document', { document: parser.parse(xml) });
  } catch (error) {
    throw new FileError(file, `this XML cannot be read (${(error as Error).message}). Export it as plain GraphML`);
  }
}

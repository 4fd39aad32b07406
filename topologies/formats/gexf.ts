import type { Draft } from '../draft.js';
import { FileError } from '../file-error.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader, type Attributes } from './attributes.js';
import { childrenOf, descend, type Element, requiredAttribute } from './xml.js';

/** Gephi's format, which NetworkX writes too. */
export function readGexf(root: Element, file: string): Draft {
  const graph = descend(root, 'graph');
  if (!graph) throw new FileError(file, 'this <gexf> has no <graph>. Export the network again');
  const [nodes, edges] = [childrenOf(descend(graph, 'nodes'), 'node'), childrenOf(descend(graph, 'edges'), 'edge')];
  checkDraftSize(file, nodes.length, edges.length);
  const group = nodes.find((node) => descend(node, 'nodes'));
  if (group) throw new FileError(file, 'this node holds other nodes. Export the network without groups', group.line);

  const [ofNode, ofEdge] = [valueReader(graph, 'node'), valueReader(graph, 'edge')];
  const reader = new AttributeReader();
  const usualType = graph.attributes.get('defaultedgetype');
  return {
    nodes: nodes.map((node) => ({
      id: requiredAttribute(node, 'id', file),
      label: node.attributes.get('label'),
      place: reader.place(ofNode(node)),
      line: node.line,
    })),
    edges: edges.map((edge) => ({
      source: requiredAttribute(edge, 'source', file),
      target: requiredAttribute(edge, 'target', file),
      facts: reader.facts(ofEdge(edge)),
      directed: (edge.attributes.get('type') ?? usualType)?.toLowerCase() === 'directed',
      line: edge.line,
    })),
    ...reader.remarks(),
  };
}

/** A node's or an edge's values by their titles, and then the defaults of those that it lacks. */
function valueReader(graph: Element, kind: 'node' | 'edge'): (element: Element) => Attributes {
  const declared = childrenOf(graph, 'attributes')
    .filter(({ attributes }) => attributes.get('class')?.toLowerCase() === kind)
    .flatMap(({ children }) => children);
  const titleOf = ({ attributes }: Element) => attributes.get('title') ?? attributes.get('id') ?? '';
  const titles = new Map(declared.map((each) => [each.attributes.get('id'), titleOf(each)]));
  const defaults = new Map(
    declared
      .filter((each) => AttributeReader.reads(titleOf(each)))
      .flatMap((each) => childrenOf(each, 'default').map(({ text }) => [titleOf(each), text] as const)),
  );
  return (element) => {
    const values = new Map<string, string | undefined>();
    for (const { attributes } of childrenOf(descend(element, 'attvalues'), 'attvalue')) {
      // GEXF 1.0 says "id" where later versions say "for".
      const title = titles.get(attributes.get('for') ?? attributes.get('id')) ?? '';
      if (!values.get(title)) values.set(title, attributes.get('value'));
    }
    for (const [title, text] of defaults) if (!values.get(title)) values.set(title, text);
    return values;
  };
}

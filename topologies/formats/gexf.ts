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

  const titles = new Map(
    childrenOf(graph, 'attributes').flatMap((list) =>
      list.children.map(({ attributes }) => [
        `${list.attributes.get('class')?.toLowerCase()} ${attributes.get('id')}`,
        attributes.get('title'),
      ]),
    ),
  );
  const valuesOf = (element: Element): Attributes =>
    childrenOf(descend(element, 'attvalues'), 'attvalue').map(({ attributes }) => [
      titles.get(`${element.tag} ${attributes.get('for')}`) ?? '',
      attributes.get('value'),
    ]);
  const reader = new AttributeReader();
  const usualType = graph.attributes.get('defaultedgetype');
  return {
    nodes: nodes.map((node) => ({
      id: requiredAttribute(node, 'id', file),
      label: node.attributes.get('label'),
      place: reader.place(valuesOf(node)),
      line: node.line,
    })),
    edges: edges.map((edge) => ({
      source: requiredAttribute(edge, 'source', file),
      target: requiredAttribute(edge, 'target', file),
      facts: reader.facts(valuesOf(edge)),
      directed: (edge.attributes.get('type') ?? usualType)?.toLowerCase() === 'directed',
      line: edge.line,
    })),
    ...reader.remarks(),
  };
}

import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader, type Attributes, readNumber } from './attributes.js';
import { withStraightQuotes } from './curly-quotes.js';
import { contentLines, unexpectedLine } from './lines.js';

/** Pajek's `.net`, as NetworkX writes it. Vertices count from 1, and one without a line of its own still exists. */
export function readPajek(text: string, file: string): Draft {
  const nodes = new Map<string, DraftNode>();
  const edges: DraftEdge[] = [];
  const reader = new AttributeReader();
  let section = '';
  for (const at of contentLines(withStraightQuotes(text), file, '%#')) {
    const { line } = at;
    const words = (at.text.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, '$1'));
    const [first = '', second] = words;
    if (first.startsWith('*')) {
      section = first.slice(1).toLowerCase();
      const size = section === 'vertices' ? Number(second) : 0;
      if (!/^(?:network|vertices|edges|arcs)$/.test(section) || !Number.isInteger(size) || (size && nodes.size)) {
        throw unexpectedLine(file, at, 'one "*Vertices N", then "*Edges" or "*Arcs"');
      }
      checkDraftSize(file, size, 0, line);
      for (let id = 1; id <= size; id++) nodes.set(`${id}`, { id: `${id}` });
    } else if (section === 'vertices') {
      if (!nodes.has(first)) throw unexpectedLine(file, at, `a vertex's number, from 1 to ${nodes.size}`);
      nodes.set(first, { id: first, label: second, place: reader.place(pairs(words.slice(5))), line });
    } else {
      if (second === undefined) throw unexpectedLine(file, at, "the numbers of a link's two ends");
      const facts = reader.facts(pairs(words.slice(readNumber(words[2]) === undefined ? 2 : 3)));
      edges.push({ source: first, target: second, facts, directed: section === 'arcs', line });
      checkDraftSize(file, 0, edges.length, line);
    }
  }
  return { nodes: [...nodes.values()], edges, ...reader.remarks() };
}

function pairs(words: string[]): Attributes {
  return words.flatMap((name, index) => (index % 2 === 0 ? [[name, words[index + 1]] as const] : []));
}

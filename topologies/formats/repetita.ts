import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { checkDraftSize } from '../limits.js';
import { scaled } from './attributes.js';
import { checkCount, contentLines, type Line, numbersIn, unexpectedLine } from './lines.js';

const NODE = 'a node as "label x y"';
const EDGE = 'an edge as "label src dest weight bw delay"';

/** REPETITA's graphs: nodes count from 0, each link is an edge either way, bandwidths are in kbit/s and delays in µs. */
export function readRepetita(text: string, file: string): Draft {
  const nodes: DraftNode[] = [];
  const edges: DraftEdge[] = [];
  let [nodeHeading, edgeHeading]: (Line | undefined)[] = [];
  for (const at of contentLines(text, file)) {
    const words = at.text.split(/\s+/);
    if (!nodeHeading) nodeHeading = at;
    else if (!edgeHeading && /^edges(?:\s+\d+)?$/i.test(at.text)) edgeHeading = at;
    else if (/^label (?:x y|src dest weight bw delay)$/i.test(words.join(' '))) continue;
    else if (!edgeHeading) {
      if (words.length < 3) throw unexpectedLine(file, at, NODE);
      numbersIn(words.slice(-2), file, at, NODE);
      nodes.push({ id: `${nodes.length}`, label: words.slice(0, -2).join(' '), line: at.line });
    } else {
      if (words.length !== 6) throw unexpectedLine(file, at, EDGE);
      const [source, target, , kilobits = 0, microseconds = 0] = numbersIn(words.slice(1), file, at, EDGE);
      const facts = {
        delayMs: microseconds < 0 ? undefined : scaled(microseconds, 1e-3),
        bitsPerSecond: kilobits > 0 ? scaled(kilobits, 1e3) : undefined,
      };
      edges.push({ source: `${source}`, target: `${target}`, facts, line: at.line });
    }
    checkDraftSize(file, nodes.length, edges.length, at.line);
  }
  checkCount(file, nodeHeading, 'nodes', nodes.length);
  checkCount(file, edgeHeading, 'edges', edges.length);
  return { nodes, edges, directed: true };
}

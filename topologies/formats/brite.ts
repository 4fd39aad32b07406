import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { checkDraftSize } from '../limits.js';
import { scaled } from './attributes.js';
import { checkCount, contentLines, type Line, numbersIn } from './lines.js';

const NODE = 'a node as "id x y ..."';
const EDGE = 'an edge as "id from to length delay bandwidth ..."';

/** BRITE's output: lengths in km, delays in ms and bandwidths in Mbit/s, with -1 for what it did not assign. */
export function readBrite(text: string, file: string): Draft {
  const nodes: DraftNode[] = [];
  const edges: DraftEdge[] = [];
  let [nodeHeading, edgeHeading]: (Line | undefined)[] = [];
  for (const at of contentLines(text, file)) {
    const words = at.text.split(/\s+/);
    const numbers = (count: number, expected: string) =>
      numbersIn(
        Array.from({ length: count }, (_, index) => words[index]),
        file,
        at,
        expected,
      );
    if (!nodeHeading) nodeHeading = /^nodes\s*:/i.test(at.text) ? at : undefined;
    else if (!edgeHeading && /^edges\s*:/i.test(at.text)) edgeHeading = at;
    else if (!edgeHeading) nodes.push({ id: `${numbers(3, NODE)[0]}`, line: at.line });
    else {
      const [, source, target, length = -1, delay = -1, megabits = -1] = numbers(6, EDGE);
      const facts = {
        delayMs: delay < 0 ? undefined : delay,
        lengthKm: length < 0 ? undefined : length,
        bitsPerSecond: megabits > 0 ? scaled(megabits, 1e6) : undefined,
      };
      const directed = words[9]?.toUpperCase() === 'D';
      edges.push({ source: `${source}`, target: `${target}`, facts, directed, line: at.line });
    }
    checkDraftSize(file, nodes.length, edges.length, at.line);
  }
  checkCount(file, nodeHeading, 'nodes', nodes.length);
  checkCount(file, edgeHeading, 'edges', edges.length);
  return { nodes, edges };
}

import { delayRatio, kilometresBetween, type Place, TOO_FAST } from '../distance.js';
import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { checkDraftSize } from '../limits.js';
import { onGlobe, scaled } from './attributes.js';
import { checkCount, contentLines, type Line, numbersIn, unexpectedLine } from './lines.js';

const NODE = 'a node as "label x y"';
const EDGE = 'an edge as "label src dest weight bw delay"';

/** REPETITA's graphs: nodes count from 0, each link is an edge either way, bandwidths are in kbit/s and delays mostly in µs. */
export function readRepetita(text: string, file: string): Draft {
  const nodes: DraftNode[] = [];
  const places: (Place | undefined)[] = [];
  const edges: DraftEdge[] = [];
  let [nodeHeading, edgeHeading]: (Line | undefined)[] = [];
  for (const at of contentLines(text, file)) {
    const words = at.text.split(/\s+/);
    if (!nodeHeading) nodeHeading = at;
    else if (!edgeHeading && /^edges(?:\s+\d+)?$/i.test(at.text)) edgeHeading = at;
    else if (/^label (?:x y|src dest weight bw delay)$/i.test(words.join(' '))) continue;
    else if (!edgeHeading) {
      if (words.length < 3) throw unexpectedLine(file, at, NODE);
      places.push(onGlobe(...numbersIn(words.slice(-2), file, at, NODE)));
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
  return { nodes, directed: true, ...withDelayUnit(nodes, places, edges) };
}

/** No link of a wide-area network is as short as this many µs, and few take longer in ms. */
const LONGEST_IN_MS = 200;

/** The files do not name their unit, and those that were made from Rocketfuel's maps hold milliseconds. */
function withDelayUnit(nodes: DraftNode[], places: (Place | undefined)[], edges: DraftEdge[]) {
  const longest = edges.reduce((most, { facts }) => Math.max(most, 1000 * (facts?.delayMs ?? 0)), 0);
  if (longest === 0 || longest > LONGEST_IN_MS) return { edges };
  const ratio = delayRatio(
    edges.map(({ source, target, facts }) => ({
      ...facts,
      lengthKm: kilometresBetween(places[Number(source)], places[Number(target)]),
    })),
  );
  const isRocketfuel = nodes.some(({ label }) => label?.includes(',+'));
  if (!isRocketfuel && (ratio === undefined || ratio >= TOO_FAST)) {
    const doubt = `Assumed that the delays are in µs, though the longest is only ${scaled(longest, 1)}. If they are in ms, multiply them by 1000.`;
    return { edges, notes: ratio === undefined ? [doubt] : [] };
  }
  const reason = isRocketfuel ? "as in REPETITA's Rocketfuel files" : 'since in µs they would be far faster than light';
  return {
    edges: edges.map(({ facts, ...edge }) => ({
      ...edge,
      facts: { ...facts, delayMs: facts?.delayMs && scaled(facts.delayMs, 1000) },
    })),
    notes: [`Assumed that the delays are in ms, ${reason}.`],
  };
}

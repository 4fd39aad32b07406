import { basename } from 'node:path';
import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { checkDraftSize } from '../limits.js';
import { contentLines, numbersIn, unexpectedLine } from './lines.js';

const ROUTER = 'a router such as "11 @Place (2) -> <12> <13> =name r0"';
const LINK = 'a link as two routers and a number';

/** A router map (`.cch`): a line a router, with its neighbours as `<12>`. Negative numbers are outside the network. */
export function readRocketfuelMap(text: string, file: string): Draft {
  const nodes: DraftNode[] = [];
  const edges: DraftEdge[] = [];
  let outside = false;
  for (const at of contentLines(text, file)) {
    outside ||= /^-\d+\s|\{-\d/.test(at.text);
    if (/^-\d+\s/.test(at.text)) continue;
    const [, id, list] = /^(\d+)\s+@[^>]*->([^=]*)=/.exec(at.text) ?? [];
    if (!id || list === undefined || list.replace(/<\d+>|\{-?\d+\}/g, '').trim())
      throw unexpectedLine(file, at, ROUTER);
    nodes.push({ id, line: at.line });
    for (const target of new Set(list.match(/(?<=<)\d+/g))) edges.push({ source: id, target, line: at.line });
    checkDraftSize(file, nodes.length, edges.length, at.line);
  }

  const listed = new Set(nodes.map(({ id }) => id));
  const unlisted = [...new Set(edges.map(({ target }) => target).filter((id) => !listed.has(id)))];
  const notes = outside ? ['Dropped the links to routers outside the network.'] : [];
  if (unlisted.length > 0) {
    notes.push(`Dropped the links to neighbours without a line, such as ${unlisted[0]} (${unlisted.length} in all).`);
  }
  return { nodes, edges: edges.filter(({ target }) => listed.has(target)), directed: true, notes };
}

/** `latencies.intra` and `weights.intra`: each link once a direction, then its latency in ms or its routing weight. */
export function readRocketfuelLinks(text: string, file: string): Draft {
  // The two have the same form, so only the name tells them apart.
  const [saysWeights, saysLatencies] = [/weight/i, /latenc/i].map((word) => word.test(basename(file)));
  const edges: DraftEdge[] = [];
  for (const at of contentLines(text, file)) {
    const [source, target, value, extra] = at.text.split(/\s+/);
    const [number = 0] = numbersIn([value], file, at, LINK);
    if (!source || !target || extra || number < 0) throw unexpectedLine(file, at, LINK);
    edges.push({ source, target, facts: saysWeights ? {} : { delayMs: number }, line: at.line });
    checkDraftSize(file, 0, edges.length, at.line);
  }
  const assumed =
    'Assumed that the numbers are latencies in ms. If they are weights, put "weights" in the file\'s name.';
  return { edges, directed: true, notes: saysWeights || saysLatencies ? [] : [assumed] };
}

import type { Draft } from '../draft.js';
import { FileError, lineFinder, quoted } from '../file-error.js';
import { checkDraftSize, checkNesting, partCounter } from '../limits.js';
import { AttributeReader } from './attributes.js';
import { withStraightQuotes } from './curly-quotes.js';
import { decodeEntities } from './entities.js';
import { nestedAttributes } from './nested-attributes.js';

/** GML is nested lists of keys, each with a value or another list in brackets. */
interface Entry {
  /** In lower case. */
  readonly key: string;
  readonly spelling: string;
  readonly line: number;
  value?: string;
  readonly children: Entry[];
}

export function readGml(text: string, file: string): Draft {
  const [graph, second] = parseEntries(withStraightQuotes(text), file).filter(({ key }) => key === 'graph');
  if (!graph) throw new FileError(file, 'has no "graph [ ... ]" block. Export the network as GML again');
  if (second) throw new FileError(file, 'a second graph starts here. Keep one graph in a file', second.line);

  const all = (key: string) => graph.children.filter((child) => child.key === key);
  const optional = (entry: Entry, key: string) => entry.children.find((child) => child.key === key)?.value;
  const required = (entry: Entry, key: string) => {
    const value = optional(entry, key);
    if (value === undefined) throw new FileError(file, `this ${entry.key} has no "${key}". Add one`, entry.line);
    return value;
  };
  const [nodes, edges] = [all('node'), all('edge')];
  checkDraftSize(file, nodes.length, edges.length);
  const attributes = (entry: Entry) => nestedAttributes(asObject(entry));
  const reader = new AttributeReader(graph.children.map(({ spelling, value }) => [spelling, value]));
  return {
    directed: optional(graph, 'directed') === '1',
    nodes: nodes.map((node) => ({
      id: required(node, 'id'),
      label: optional(node, 'label') ?? optional(node, 'name'),
      place: reader.place(attributes(node)),
      line: node.line,
    })),
    edges: edges.map((edge) => ({
      source: required(edge, 'source'),
      target: required(edge, 'target'),
      facts: reader.facts(attributes(edge)),
      line: edge.line,
    })),
    ...reader.remarks(),
  };
}

/** Of a key that is repeated, the first value counts. */
function asObject({ children }: Entry): object {
  const members = new Map<string, unknown>();
  for (const child of children) {
    if (!members.has(child.spelling)) members.set(child.spelling, child.value ?? asObject(child));
  }
  return Object.fromEntries(members);
}

function parseEntries(text: string, file: string): Entry[] {
  const top: Entry[] = [];
  const open: Entry[] = [];
  let awaitingValue: Entry | undefined;
  const lineAt = lineFinder(text);
  const count = partCounter(file, 'words');
  for (const { 0: token, index } of text.matchAll(/#.*|"[^"]*"?|[[\]]|[^\s[\]"]+/g)) {
    const line = lineAt(index);
    count(line);
    if (token.startsWith('#')) continue;

    if (!awaitingValue) {
      if (token === ']' && open.pop()) continue;
      if (!/^[\p{L}_]/u.test(token)) {
        const problem = `expected a key but found ${quoted(token)}. Check the quotes and brackets up to here`;
        throw new FileError(file, problem, line);
      }
      awaitingValue = { key: token.toLowerCase(), spelling: token, line, children: [] };
      (open.at(-1)?.children ?? top).push(awaitingValue);
      continue;
    }

    if (token === ']') break;
    if (token === '[') checkNesting(file, open.push(awaitingValue), line);
    else if (!token.startsWith('"')) awaitingValue.value = token;
    else if (token.length > 1 && token.endsWith('"')) awaitingValue.value = decodeEntities(token.slice(1, -1));
    else throw new FileError(file, 'this quote is never closed. Add the closing "', line);
    awaitingValue = undefined;
  }

  if (awaitingValue) {
    const problem = `${quoted(awaitingValue.key)} has no value. Give it one, and put text with spaces in quotes`;
    throw new FileError(file, problem, awaitingValue.line);
  }
  const unclosed = open.at(-1);
  if (unclosed) {
    throw new FileError(
      file,
      `"${unclosed.key} [" is never closed. Add the "]", or copy the file again`,
      unclosed.line,
    );
  }
  return top;
}

import type { Draft } from '../draft.js';
import { FileError, quoted } from '../file-error.js';
import { decodeEntities } from './entities.js';

/** GML is nested lists of keys, each with a value or another list in brackets. */
interface Entry {
  readonly key: string;
  readonly line: number;
  value?: string;
  readonly children: Entry[];
}

export function readGml(text: string, file: string): Draft {
  const [graph, second] = parseEntries(text, file).filter(({ key }) => key === 'graph');
  if (!graph) throw new FileError(file, 'has no "graph [ ... ]" block. Export the network as GML again');
  if (second) throw new FileError(file, 'a second graph starts here. Keep one graph in a file', second.line);

  const all = (key: string) => graph.children.filter((child) => child.key === key);
  const optional = (entry: Entry, key: string) => entry.children.find((child) => child.key === key)?.value;
  const required = (entry: Entry, key: string) => {
    const value = optional(entry, key);
    if (value === undefined) throw new FileError(file, `this ${entry.key} has no "${key}". Add one`, entry.line);
    return value;
  };
  return {
    directed: optional(graph, 'directed') === '1',
    nodes: all('node').map((node) => ({
      id: required(node, 'id'),
      label: optional(node, 'label') ?? optional(node, 'name'),
      line: node.line,
    })),
    edges: all('edge').map((edge) => ({
      source: required(edge, 'source'),
      target: required(edge, 'target'),
      line: edge.line,
    })),
  };
}

function parseEntries(text: string, file: string): Entry[] {
  const top: Entry[] = [];
  const open: Entry[] = [];
  let awaitingValue: Entry | undefined;
  let line = 1;
  for (const [token] of text.matchAll(/\n|#.*|"[^"]*"?|[[\]]|[^\s[\]"]+/g)) {
    if (token === '\n') line++;
    if (token === '\n' || token.startsWith('#')) continue;

    if (!awaitingValue) {
      if (token === ']' && open.pop()) continue;
      if (!/^[\p{L}_]/u.test(token)) {
        const problem = `expected a key but found ${quoted(token)}. Check the quotes and brackets up to here`;
        throw new FileError(file, problem, line);
      }
      awaitingValue = { key: token.toLowerCase(), line, children: [] };
      (open.at(-1)?.children ?? top).push(awaitingValue);
      continue;
    }

    if (token === ']') break;
    if (token === '[') open.push(awaitingValue);
    else if (!token.startsWith('"')) awaitingValue.value = token;
    else if (token.length > 1 && token.endsWith('"')) awaitingValue.value = decodeEntities(token.slice(1, -1));
    else throw new FileError(file, 'this quote is never closed. Add the closing "', line);
    line += token.split('\n').length - 1;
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

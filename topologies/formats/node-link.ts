import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { FileError, lineFinder } from '../file-error.js';

/** NetworkX's and D3's node-link JSON, and what `ibctl topology show --json` prints. */
export function readNodeLink(text: string, file: string): Draft {
  const document = parseJson(text, file);
  const links = Array.isArray(document) ? document : field(document, 'links', 'edges');
  const listed = field(document, 'nodes', 'switches');
  if (!Array.isArray(links) || !(listed === undefined || Array.isArray(listed))) {
    throw new FileError(file, 'expected {"nodes": [{"id": ...}], "links": [{"source": ..., "target": ...}]}');
  }

  const labels = new Map(Object.entries(field(document, 'labels') ?? {}));
  const nodes = listed?.map((node: unknown, index): DraftNode => {
    const id = asText(isObject(node) ? (field(node, 'id', 'name', 'label') ?? index) : node);
    if (id === undefined) throw new FileError(file, `node ${index + 1} of the list has no usable "id". Give it one`);
    return { id, label: asText(field(node, 'label', 'name') ?? labels.get(id)) };
  });

  const ends = links.map((link: unknown) =>
    Array.isArray(link) ? link.slice(0, 2) : [field(link, 'source', 'from'), field(link, 'target', 'to')],
  );
  // D3 and early NetworkX refer to named nodes by their position in the list.
  const byPosition = nodes?.every(({ id }) => !/^\d+$/.test(id)) && ends.flat().every(Number.isInteger);
  const edges = ends.map((pair, index): DraftEdge => {
    const [source, target] = pair.map((end) => (byPosition && nodes?.[end]?.id) || asText(field(end, 'id') ?? end));
    if (source !== undefined && target !== undefined) return { source, target };
    throw new FileError(file, `link ${index + 1} of the list lacks an end. Give it a "source" and a "target"`);
  });

  const notes = field(document, 'notes');
  return {
    nodes,
    edges,
    directed: /^(true|1)$/i.test(asText(field(document, 'directed')) ?? ''),
    notes: Array.isArray(notes) ? notes.filter((note) => typeof note === 'string') : [],
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The first of the named members that has a value, in any letter case. */
function field(value: unknown, ...names: string[]): unknown {
  const members = isObject(value) ? Object.entries(value).filter(([, member]) => member !== null) : [];
  return names.flatMap((name) => members.filter(([key]) => key.trim().toLowerCase() === name))[0]?.[1];
}

/** An id or label as text. NetworkX writes a tuple, such as a grid node's (0, 1), as a list. */
function asText(value: unknown): string | undefined {
  const isScalar = (each: unknown) => ['string', 'number', 'boolean'].includes(typeof each);
  if (Array.isArray(value) && value.every(isScalar)) return `(${value.join(', ')})`;
  return isScalar(value) ? String(value) : undefined;
}

/** Strings, which stay as they are; comments and trailing commas, left by editing; and Python's NaN and Infinity. */
const BEYOND_JSON = /("(?:[^"\\\n]+|\\.?)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|,(?=\s*[\]}])|(NaN|-?Infinity)/g;

function parseJson(text: string, file: string): unknown {
  const json = text.replace(
    BEYOND_JSON,
    (match, string, number) => string ?? (number ? 'null' : match.replace(/./g, '')),
  );
  try {
    return JSON.parse(json);
  } catch (error) {
    const { message } = error as SyntaxError;
    const reason = message.replace(/(?: in JSON)? at position.*|, (?:\.\.\.)?".*/s, '');
    throw new FileError(file, `not valid JSON (${reason}). Mend it here`, lineFinder(json)(errorOffset(json, message)));
  }
}

/** V8 gives a position for some errors, and for the others up to ten characters on either side of it. */
function errorOffset(json: string, message: string): number {
  const position = /at position (\d+)/.exec(message)?.[1];
  if (position) return Number(position);
  const [, token = '', cut, excerpt] = /token '(.)', (\.\.\.)?"(.*)"/s.exec(message) ?? [];
  if (excerpt === undefined) return json.trimEnd().length;
  return cut ? json.indexOf(excerpt) + 10 : excerpt.indexOf(token);
}

import { FileError, lineFinder } from '../file-error.js';
import { MAX_LINKS, partCounter, tooMany } from '../limits.js';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The first of the named members that has a value, in any letter case. */
export function field(value: unknown, ...names: string[]): unknown {
  if (!isObject(value)) return undefined;
  const keys = Object.keys(value);
  for (const name of names) {
    const key = keys.find((each) => value[each] !== null && each.trim().toLowerCase() === name);
    if (key !== undefined) return value[key];
  }
  return undefined;
}

/** An id or label as text. NetworkX writes a tuple, such as a grid node's (0, 1), as a list. */
export function asText(value: unknown): string | undefined {
  const isScalar = (each: unknown) => ['string', 'number', 'boolean'].includes(typeof each);
  if (Array.isArray(value) && value.every(isScalar)) return `(${value.join(', ')})`;
  return isScalar(value) ? String(value) : undefined;
}

/** Strings, which stay as they are; comments and trailing commas, left by editing; and Python's NaN and Infinity. */
const BEYOND_JSON = /("(?:[^"\\\n]+|\\.?)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|,(?=\s*[\]}])|(NaN|-?Infinity)/g;
/** At least one for each value, and for each piece that `BEYOND_JSON` replaces. */
const VALUE_MARKS = /"(?:[^"\\\n]+|\\.?){0,1000}"?|[[{,:/]|NaN|Infinity/g;

/** Enough for each link in both directions. */
const MAX_ENTRIES = 2 * MAX_LINKS;

export function parseJson(text: string, file: string): unknown {
  const document = parseLeniently(text, file);
  const pending = [document];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    const { length } = Array.isArray(value) ? value : Object.keys(value);
    if (length > MAX_ENTRIES) throw tooMany(file, 'entries in one list or object', MAX_ENTRIES);
    pending.push(...Object.values(value));
  }
  return document;
}

function parseLeniently(text: string, file: string): unknown {
  const count = partCounter(file, 'strings and separators');
  for (const marks = new RegExp(VALUE_MARKS); marks.test(text); ) count();
  const json = text.replace(
    BEYOND_JSON,
    (match, string, number) => string ?? (number ? 'null' : '\n'.repeat(lineFinder(match)(match.length) - 1)),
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

/** An object's members; none for anything else. */
export function membersOf(value: unknown): [string, unknown][] {
  return isObject(value) ? Object.entries(value) : [];
}

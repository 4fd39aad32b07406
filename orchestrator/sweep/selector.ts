import { z } from 'zod';
import {
  findIgnoringCase,
  isMapping,
  KeyError,
  type KeyPath,
  pickName,
  quote,
  suggest,
} from '../scenario/document/key-error.js';
import type { CaseValues } from './sweep-result.js';

/** Picks cases by their values. A list means any of its items, and `*` stands for any text. */
export const selectorSchema = z.record(z.string(), z.unknown(), { error: 'keys and values, such as {scheme: hsw}' });
export type Selector = z.output<typeof selectorSchema>;

/** A matrix value as tables show it. */
export function label(value: unknown): string {
  if (value == null) return 'default';
  if (Array.isArray(value)) return `[${value.map(label).join(', ')}]`;
  if (!isMapping(value)) return String(value).trim();
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${label(item)}`);
  return `{${entries.join(', ')}}`;
}

export function valueAt(values: CaseValues, key: string): string | undefined {
  const spelled = findIgnoringCase(key, Object.keys(values));
  return spelled === undefined ? undefined : values[spelled];
}

export function selects(selector: Selector, values: CaseValues): boolean {
  return Object.entries(selector).every(([key, wanted]) => {
    const value = valueAt(values, key);
    // A list may also be one value, as `controllers: [S1, S2, S3]` is.
    return value !== undefined && [wanted, ...[wanted].flat()].some((pattern) => fits(value, pattern));
  });
}

/** Each piece between stars is taken at its first place, so nothing is tried twice as it would be by a regular expression. */
function fits(value: string, pattern: unknown): boolean {
  if (typeof pattern === 'number' && value !== '' && Number(value) === pattern) return true;
  const text = value.toLowerCase();
  const [first = '', ...pieces] = label(pattern).toLowerCase().split('*');
  const last = pieces.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let reached = first.length;
  for (const piece of pieces) {
    const at = text.indexOf(piece, reached);
    if (at < 0) return false;
    reached = at + piece.length;
  }
  return text.slice(reached).endsWith(last);
}

/** A selector that picks nothing is a typing mistake, which would otherwise go unseen. */
export function checkSelector(selector: Selector, cases: readonly CaseValues[], path: KeyPath): void {
  const keys = [...new Set(cases.flatMap(Object.keys))];
  for (const [key, wanted] of Object.entries(selector)) {
    pickName(key, keys, 'matrix key', [...path, key]);
    const known = [...new Set(cases.flatMap((values) => valueAt(values, key) ?? []))];
    const isKnown = (pattern: unknown) => known.some((value) => fits(value, pattern));
    const unknown = isKnown(wanted) ? [] : [wanted].flat().filter((pattern) => !isKnown(pattern));
    if (unknown.length > 0) {
      const text = label(unknown[0]);
      throw new KeyError([...path, key], `no case has ${key} ${quote(text)}. ${suggest(text, known)}`);
    }
  }
  if (!cases.some((values) => selects(selector, values))) {
    throw new KeyError(path, `no case has all of ${label(selector)}. Name a combination that the matrix holds.`);
  }
}

export function caseName(values: CaseValues): string {
  const pairs = Object.entries(values).map(([key, value]) => `${key}=${value}`);
  return pairs.join(' ') || 'the one case';
}

import { distance } from 'fastest-levenshtein';

/** The way from a document's root to one of its values. */
export type KeyPath = readonly (string | number)[];

/** A mistake in one value. The document that holds the value turns it into an error with a file and a line. */
export class KeyError extends Error {
  constructor(
    readonly path: KeyPath,
    message: string,
  ) {
    super(message);
  }
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function findIgnoringCase(text: string, names: Iterable<string>): string | undefined {
  const wanted = text.normalize('NFKC').trim().toLowerCase();
  return [...names].find((name) => name.normalize('NFKC').toLowerCase() === wanted);
}

/** A value as a message shows it: on one line, and cut short when long. */
export function quote(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

export function listOf(names: readonly string[], limit = 20): string {
  if (names.length <= limit) return names.join(', ');
  return `${names.slice(0, limit).join(', ')} and ${names.length - limit} more`;
}

/** The sentence that mends an unknown name: the one that was probably meant, or else all there are. */
export function suggest(text: string, names: readonly string[]): string {
  if (names.length === 0) return 'There are none to choose from.';
  const typed = text.toLowerCase().slice(0, 100);
  const distances = names.map((name) => distance(typed, name.toLowerCase()));
  const least = Math.min(...distances);
  const closest = names.filter((_, index) => distances[index] === least);
  const isTypo = least <= Math.max(typed.length > 3 ? 2 : 1, typed.length / 3) && closest.length <= 2;
  const likely = isTypo ? closest : names.filter((name) => typed.length > 2 && name.toLowerCase().startsWith(typed));
  if (likely.length > 0 && likely.length <= 3) return `Did you mean ${likely.map(quote).join(' or ')}?`;
  return `Choose from ${listOf(names)}.`;
}

/** The name that `text` spells in any letter case. */
export function pickName(text: string, names: readonly string[], what: string, path: KeyPath): string {
  const name = findIgnoringCase(text, names);
  if (name === undefined) throw new KeyError(path, `unknown ${what} ${quote(text)}. ${suggest(text, names)}`);
  return name;
}

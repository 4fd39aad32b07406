/** A user's file, or the name given in place of one, is wrong. The message names the file, the line and the mend. */
export class FileError extends Error {
  override readonly name = 'FileError';

  constructor(
    readonly file: string,
    readonly problem: string,
    readonly line?: number,
  ) {
    super(`${printable(file)}${line === undefined ? '' : `:${line}`}: ${printable(problem)}`);
  }
}

/** Users' text with control characters spelt out, so that it cannot steer a terminal or break an XML document. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Users' text as a message cites it. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** A list within a message, cut short when long. */
export function firstFew(items: readonly string[]): string {
  const shown = items.slice(0, 10).join(', ');
  return items.length > 10 ? `${shown} and ${items.length - 10} more` : shown;
}

/** Tells the line, from 1, on which an offset into `text` falls. Quick when the offsets asked for are near each other. */
export function lineFinder(text: string): (offset: number) => number {
  let [position, line] = [0, 1];
  return (offset) => {
    while (position < offset) if (text[position++] === '\n') line++;
    while (position > offset) if (text[--position] === '\n') line--;
    return line;
  };
}

import { FileError, lineFinder, quoted } from '../file-error.js';
import { partCounter } from '../limits.js';
import { readNumber } from './attributes.js';

export interface Line {
  /** Trimmed, and never empty. */
  readonly text: string;
  readonly line: number;
}

const MAX_LINE_LENGTH = 100_000;
const MAX_LINES = 500_000;

/** The lines that are neither blank nor comments, one by one, so that a reader can stop at a limit. */
export function* contentLines(text: string, file: string, commentMarks = '#'): Generator<Line> {
  const lineAt = lineFinder(text);
  const count = partCounter(file, 'lines', MAX_LINES);
  for (const { 0: content, index } of text.matchAll(/\S[^\n]*/g)) {
    const line = lineAt(index);
    count(line);
    if (commentMarks.includes(content.charAt(0))) continue;
    if (content.length > MAX_LINE_LENGTH) {
      const limit = MAX_LINE_LENGTH.toLocaleString('en');
      throw new FileError(file, `this line is too long: the limit is ${limit} characters. Check the file`, line);
    }
    yield { text: content.trimEnd(), line };
  }
}

export function unexpectedLine(file: string, { text, line }: Line, expected: string): FileError {
  return new FileError(file, `expected ${expected}, but found ${quoted(text)}. Mend or remove this line`, line);
}

/** The numbers in those words; refuses the line if one is not a number. */
export function numbersIn(words: readonly (string | undefined)[], file: string, at: Line, expected: string): number[] {
  return words.map((word) => {
    const number = readNumber(word);
    if (number === undefined) throw unexpectedLine(file, at, expected);
    return number;
  });
}

/** A heading such as `NODES 3` shows whether lines were lost. */
export function checkCount(file: string, heading: Line | undefined, what: string, found: number): void {
  if (!heading) throw new FileError(file, `has no list of ${what}, so it may be cut short. Copy the file again`);
  const announced = /\d+/.exec(heading.text)?.[0];
  if (announced === undefined || Number(announced) === found) return;
  const problem = `this announces ${announced} ${what}, but ${found} follow. Mend the count, or copy the file again`;
  throw new FileError(file, problem, heading.line);
}

import { createRequire } from 'node:module';
import { FileError, quoted } from '../file-error.js';

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

const SEPARATORS = ['\t', ';', '|', ','];
/** `#` and `%` start comment lines, but not as the heading of a column of row numbers. */
const COMMENT_LINE = /^ *[#%](?![,;|]).*/gm;
/** NetworkX appends a link's attributes as a Python dictionary. */
const ATTRIBUTES = / \{(?:'.*)?\} *$/gm;

/** Splits a CSV file or an edge list into rows, at whichever separator it uses. Empty rows and comments are left out. */
export function readRows(original: string, file: string, notes: string[]): Row[] {
  const declared = /^"?sep=(.)"?$/im.exec(original);
  const text = original
    .replace(declared?.[0] ?? '', '')
    .replace(COMMENT_LINE, '')
    .replace(ATTRIBUTES, '');
  const spaced = splitAtSpaces(text);
  const separator = declared?.[1] ?? detectSeparator(text, spaced);
  if (separator === undefined) return spaced.map((row) => checkSpacedRow(row, spaced[0], file));

  const hidden = original.split('\n').findIndex((line) => /^[#%][^\s,;|]/.test(line) && line.includes(separator));
  if (hidden >= 0)
    notes.push(`Line ${hidden + 1} is read as a comment. If it is a link, put its first name in quotes.`);
  return splitAt(separator, text, file);
}

/** The separator that most lines have outside quotes; undefined if white space does as well. */
function detectSeparator(text: string, spaced: Row[]): string | undefined {
  const lines = text
    .replace(/"[^"\n]*"/g, '""')
    .replace(/ #.*/g, '')
    .split('\n')
    .map((line) => line.trim());
  const uses = (separator: string) => lines.filter((line) => line.includes(separator)).length;
  const best = SEPARATORS.reduce((most, separator) => (uses(separator) > uses(most) ? separator : most));
  const isPlain = ({ cells }: Row) =>
    cells.length > 1 && !/[,;|]/.test(cells.slice(0, 2).join('')) && !strayCell(cells);
  const spacesDo = best === '\t' && uses(best) === spaced.length ? false : spaced.every(isPlain);
  return uses(best) === 0 || spacesDo ? undefined : best;
}

function splitAt(delimiter: string, text: string, file: string): Row[] {
  const { parse }: typeof import('csv-parse/sync') = createRequire(import.meta.url)('csv-parse/sync');
  const rows: Row[] = [];
  let line = 1;
  try {
    parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: (cells: string[], { lines }) => {
        if (cells.some((cell) => cell.trim())) rows.push({ cells: cells.map((cell) => cell.trim()), line });
        line = lines + 1;
        return null;
      },
    });
  } catch {
    throw new FileError(file, 'a quote in this row is not closed. Close it, and write a quote in a name as ""', line);
  }
  return rows;
}

/** Reads `S1 S2`, `"New York" Boston`, `S1 -- S2` and `S1-S2`. */
function splitAtSpaces(text: string): Row[] {
  return text.split('\n').flatMap((content, index) => {
    const words = [...(content.match(/"[^"]*"|#.*|\S+/g) ?? [])].filter((word) => !word.startsWith('#'));
    if (words.length > 2 && /^<?[-–]+>?$/.test(words[1] ?? '')) words.splice(1, 1);
    const joined = words.length === 1 ? /^([^-"<>]+)<?--?>?([^-"<>]+)$/.exec(words[0] ?? '')?.slice(1) : undefined;
    const cells = joined ?? words.map((word) => word.replace(/^"(.*)"$/, '$1'));
    return cells.length > 0 ? [{ cells, line: index + 1 }] : [];
  });
}

/** After a link's ends come weights such as `10`, `5ms` or `bw=10`; a word there is rather part of a name. */
function strayCell(cells: readonly string[]): string | undefined {
  return cells.slice(2).find((cell) => !/^[-+.]?\d|=/.test(cell));
}

function checkSpacedRow(row: Row, first: Row | undefined, file: string): Row {
  const stray = strayCell(row.cells);
  if (stray === undefined || (first && endColumns(first) && row.cells.length === first.cells.length)) return row;
  const problem = `expected a link's two ends, but ${quoted(stray)} follows. Quote names with spaces, or use commas`;
  throw new FileError(file, problem, row.line);
}

const headingKey = (cell: string) => cell.toLowerCase().replace(/node|switch|name|id|[^a-z]/g, '');

/** The columns that a row such as `id,source,target` gives for a link's ends. */
export function endColumns({ cells }: Row): [number, number] | undefined {
  const column = (pattern: RegExp) => cells.findIndex((cell) => !/\d/.test(cell) && pattern.test(headingKey(cell)));
  const [source, target] = [
    column(/^(source|src|from|start|origin)$/),
    column(/^(target|dst|dest|destination|to|end)$/),
  ];
  return source >= 0 && target >= 0 ? [source, target] : undefined;
}

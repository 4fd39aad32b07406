import { createRequire } from 'node:module';
import { FileError, lineFinder, quoted } from '../file-error.js';
import { MAX_LINKS, MAX_PARTS, partCounter, tooMany } from '../limits.js';
import { withStraightQuotes } from './curly-quotes.js';

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
  /** White space parted the cells, so a name with a space in it has come apart. */
  readonly isSpaced?: boolean;
  /** What parted them otherwise. */
  readonly separator?: string;
  /** The Python dictionary that NetworkX appends to a link. */
  readonly dictionary?: string;
}

const SEPARATORS = ['\t', ';', '|', ','];
/** `#` and `%` start comment lines, but not as the heading of a column of row numbers, or a spreadsheet's error. */
const COMMENT_LINE = /^ *[#%](?![,;|]|(?:N\/A|[A-Z/0]+[!?])[\t,;|]).*/gm;
/** The rule under a Markdown table's header. */
const RULE_LINE = /^[ :|]*-{3}[-:| ]*$/gm;
/** How NetworkX names the nodes of a grid. */
const TUPLE = /\((?:-?\d+|'\w+')(?:, (?:-?\d+|'\w+')){1,9}\)/g;
const BARE_TUPLE = new RegExp(`(?<=^|,)${TUPLE.source}(?=,|$)`, 'gm');
const WORD = new RegExp(`"[^"]*"|#.*|${TUPLE.source}(?!\\S)|\\S+`, 'g');
const DICTIONARY = /[ \t,;|]"?(\{(?:'.{0,2000})?\})"? *$/;
/** Room for titles and headers. */
const MAX_ROWS = MAX_LINKS + 100;
const MAX_TABLE_CHARACTERS = 4_000_000;
const MAX_LINES = 5 * MAX_LINKS;

/** Splits a CSV file or an edge list into rows, at whichever separator it uses. Empty rows and comments are left out. */
export function readRows(original: string, file: string, notes: string[]): Row[] {
  checkTableSize(original, file);
  const declared = /^"?sep=(.)"?$/im.exec(original);
  const lines = original
    .replace(declared?.[0] ?? '', '')
    .replace(COMMENT_LINE, '')
    .replace(RULE_LINE, '')
    .split('\n');
  const dictionaries = lines.map((line) => DICTIONARY.exec(line));
  const text = lines.map((line, index) => line.slice(0, dictionaries[index]?.index)).join('\n');
  const complete = (row: Row): Row => ({ ...row, dictionary: dictionaries[row.line - 1]?.[1] });

  const words = withStraightQuotes(text);
  const spaced = splitAtSpaces(words);
  const separator = declared?.[1] ?? detectSeparator(words, spaced);
  if (separator === undefined) return spaced.map((row) => ({ ...complete(row), isSpaced: true }));

  const hidden = original.split('\n').findIndex((line) => /^[#%][^\s,;|]/.test(line) && line.includes(separator));
  if (hidden >= 0)
    notes.push(`Line ${hidden + 1} is read as a comment. If it is a link, put its first name in quotes.`);
  return splitAt(separator, withStraightQuotes(text, 'cells'), file).map((row) => ({ ...complete(row), separator }));
}

/** Telling a table's shape takes several passes over all of it, so one that is too large is refused before them. */
function checkTableSize(text: string, file: string): void {
  const lineAt = lineFinder(text);
  let [rows, firstPastLimit] = [0, 0];
  for (const { 0: content, index } of text.matchAll(/\S[^\n]*/g)) {
    const line = lineAt(index);
    if (line > MAX_LINES) break;
    if (/^[#%]/.test(content) || !/[^\s,;|"]/.test(content)) continue;
    if (++rows === MAX_LINKS + 1) firstPastLimit = line;
    if (rows > MAX_ROWS) throw tooMany(file, 'links', MAX_LINKS, firstPastLimit);
  }
  if (lineAt(text.length) > MAX_LINES) throw tooMany(file, 'lines in a table', MAX_LINES);
  if (text.length > MAX_TABLE_CHARACTERS) throw tooMany(file, 'characters in a table', MAX_TABLE_CHARACTERS);
  const count = partCounter(file, 'cells', MAX_PARTS / 2);
  for (const gaps = /[\t,;|]| +/g; gaps.test(text); ) count();
}

/** The separator that most lines have outside quotes; undefined if white space does as well. */
function detectSeparator(text: string, spaced: Row[]): string | undefined {
  const lines = text
    .replace(/"[^"\n]*"/g, '""')
    .replace(/ #.*/g, '')
    .replace(TUPLE, '()')
    .split('\n')
    .map((line) => line.trim());
  const uses = (separator: string) => lines.filter((line) => line.includes(separator)).length;
  const best = SEPARATORS.reduce((most, separator) => (uses(separator) > uses(most) ? separator : most));
  const isPlain = ({ cells }: Row) =>
    cells.length > 1 && !/[,;|]/.test(cells.slice(0, 2).join('').replace(TUPLE, '')) && !strayCell(cells);
  const spacesDo = best === '\t' && uses(best) === spaced.length ? false : spaced.every(isPlain);
  return uses(best) === 0 || spacesDo ? undefined : best;
}

function splitAt(delimiter: string, text: string, file: string): Row[] {
  const { parse }: typeof import('csv-parse/sync') = createRequire(import.meta.url)('csv-parse/sync');
  const rows: Row[] = [];
  let line = 1;
  try {
    // Unquoted tuples keep their commas.
    parse(delimiter === ',' ? text.replace(BARE_TUPLE, '"$&"') : text, {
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
    const words = (content.match(WORD) ?? []).filter((word) => !word.startsWith('#'));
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

export function checkSpacedRow(row: Row, file: string): void {
  const stray = row.isSpaced ? strayCell(row.cells) : undefined;
  if (stray === undefined) return;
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

/** The members of a Python dictionary whose values are numbers or text, such as `{'bw': 10, 'delay': '5ms'}`. */
export function dictionaryEntries(dictionary = ''): [string, string][] {
  const members = dictionary.matchAll(/'([^']*)': (?:'([^']*)'|(?:np\.\w+\()?([^,){}]*))/g);
  return [...members].map(([, name = '', text, number = '']) => [name, text ?? number]);
}

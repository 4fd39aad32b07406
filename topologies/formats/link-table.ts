import { foldName } from '../draft.js';
import { FileError, quoted } from '../file-error.js';
import { AttributeReader, readNumber } from './attributes.js';
import { endColumns, type Row } from './rows.js';

export interface Table {
  readonly body: Row[];
  /** Those of a link's two ends. */
  readonly columns: number[];
  readonly headings?: readonly string[];
  /** The header calls those columns `source` and `target`, or the like. */
  readonly isNamed?: boolean;
}

/** Tells the rows that are links from titles and headers, and the columns that are their ends from the rest. */
export function findTable(rows: Row[], file: string, notes: string[]): Table {
  return headedTable(rows, file) ?? bareTable(rows, file, notes);
}

/** The table under a header such as `source,target`, which may have a title above it and may be repeated. */
function headedTable(rows: Row[], file: string): Table | undefined {
  const others = rows.filter((row) => !endColumns(row));
  const cells = new Set(others.flatMap((row) => row.cells.map(foldName)));
  // Further down, `start,end` is a link if switches go by those names.
  const isHeader = (row: Row, index: number) =>
    endColumns(row)?.every((column) => index === 0 || !cells.has(foldName(row.cells[column] ?? '')));
  const header = rows.find(isHeader);
  const named = header && endColumns(header);
  if (!header || !named) {
    const lone = rows[0]?.cells.find((cell) => /^(source|target)$/i.test(cell));
    if (!lone || rows.slice(1).some((row) => row.cells.includes(lone))) return undefined;
    const problem = `the header has ${quoted(lone)} but no column for the other end. Name them "source" and "target"`;
    throw new FileError(file, problem, rows[0]?.line);
  }

  const spelling = (row: Row) => foldName(named.map((column) => row.cells[column]).join());
  const below = rows.filter((row) => row.line > header.line && spelling(row) !== spelling(header));
  const isShifted = isAboveRowNumbers(header, below);
  const columns = named.map((column) => column + Number(isShifted));
  const headings = isShifted ? ['', ...header.cells] : header.cells;
  // A row above the header that names known switches is no title: two files have been joined.
  const names = namesIn(below, columns);
  const isLink = (row: Row) => [...namesIn([row], columns)].some((name) => names.has(name));
  return {
    body: [...rows.filter((row) => row.line < header.line && isLink(row)), ...below],
    columns,
    headings,
    isNamed: true,
  };
}

/** The first two columns, with no header or with one in other words. */
function bareTable(allRows: Row[], file: string, notes: string[]): Table {
  const cite = (row: Row) => `Line ${row.line}, ${quoted(row.cells.join(' ').trim())},`;
  const titles = allRows.slice(
    0,
    Math.max(
      0,
      allRows.findIndex(({ cells }) => cells.filter(Boolean).length > 1),
    ),
  );
  const rows = allRows.slice(titles.length);
  const [top, ...rest] = rows;
  const first =
    top && isAboveRowNumbers(top, rest) && top.cells.join() === '0,1' ? { ...top, cells: ['', '0', '1'] } : top;
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  // pandas leaves the heading of its index empty.
  const isIndexed = first?.cells[margin] === '' && rest.length > 0 && rest.every(({ cells }) => cells[margin]);
  const left = margin + Number(isIndexed || hasRowNumbers(rows, margin) || hasRowNumbers(rest, margin, first));
  const columns = [left, left + 1];
  const others = namesIn(rest, columns);
  const shapes = new Set([...others].map(shapeOf));
  const isUnlikeOthers = (row: Row) => [...namesIn([row], columns)].every((name) => !shapes.has(shapeOf(name)));
  // What looks like a switch's name is half a link, and is reported as such.
  if (!first || !titles.every(isUnlikeOthers)) return { body: allRows, columns };

  if (titles[0]) notes.push(`${cite(titles[0])} is read as a title.`);
  const heading = [...namesIn([first], columns)];
  const isNew = rest.length > 0 && heading.every((name) => !others.has(name));
  const isOneSeries = shapes.size === 1 && others.size > 1;
  // Names that never recur are either a header or a link that is cut off.
  const isHeader =
    (isIndexed && (isNew || heading.join() === '0,1')) ||
    (isNew &&
      (heading.every((name) => COLUMN_WORD.test(name)) ||
        first.cells.slice(left + 2).some((cell) => AttributeReader.reads(cell) || /^weight$/i.test(cell)) ||
        (isUnlikeOthers(first) && (isOneSeries || heading.join() === '0,1'))));
  if (isHeader) {
    notes.push(`${cite(first)} is read as a header.`);
    return { body: rest, columns, headings: first.cells };
  }

  if (rows.some(({ cells }) => cells.slice(left + 2).some(Boolean))) {
    const which = left > margin ? 'two columns after the row numbers' : 'first two columns';
    notes.push(`The ${which} are read as the ends of links. Head others "source" and "target" to use those.`);
  }
  if (
    first.cells.length === 2 &&
    first.cells.join() === [others.size, rest.length].join() &&
    (isNew || rest.length > 1)
  ) {
    const counts = 'the counts of switches and links';
    if (isNew || !others.has(`${rest.length}`) || rest.every(({ cells }) => cells[2])) {
      notes.push(`${cite(first)} is read as ${counts}.`);
      return { body: rest, columns };
    }
    notes.push(`${cite(first)} is read as a link. If it gives ${counts}, remove it.`);
  } else if (isNew && isUnlikeOthers(first) && first.cells.every((cell) => /^\d*$/.test(cell))) {
    const found = `${quoted(first.cells.join(' ').trim())} looks like counts, but not of the ${others.size} switches and ${rest.length} links below`;
    throw new FileError(
      file,
      `${found}. Remove this line, or put "source,target" above it if it is a link`,
      first.line,
    );
  } else if (rest.length > 0 && (isUnlikeOthers(first) || (!first.isSpaced && first.cells.join() === '0,1'))) {
    notes.push(`${cite(first)} is read as a link. If it is a header, call its columns "source" and "target".`);
  }
  return { body: rows, columns };
}

/** R, and pandas when it prints, leave out the heading of the row numbers altogether. */
function isAboveRowNumbers(header: Row, below: Row[]): boolean {
  return below.every(({ cells }) => cells.length === header.cells.length + 1) && isRowNumbers(below, 0);
}

function isRowNumbers(rows: Row[], column: number): boolean {
  const start = rows[0]?.cells[column] === '0' ? 0 : 1;
  return rows.length > 0 && rows.every(({ cells }, index) => cells[column] === `${start + index}`);
}

/** Numbered switches can count up too, so a heading must tell, or names in the next columns, or self-loops that go away. */
function hasRowNumbers(rows: Row[], column: number, header?: Row): boolean {
  if (!isRowNumbers(rows, column) || !rows.every(({ cells }) => cells[column + 2])) return false;
  if (/^(?:id|index|no\.?|#|row|link|edge|unnamed: 0)$/i.test(header?.cells[column] ?? '')) return true;
  const isWord = (cell = '') => readNumber(cell) === undefined && !cell.includes('=');
  if (rows.every(({ cells }) => isWord(cells[column + 1]) && isWord(cells[column + 2]))) return true;
  const hasLoop = (left: number) => rows.some(({ cells }) => cells[left] === cells[left + 1]);
  const thirds = new Set(rows.map(({ cells }) => cells[column + 2] ?? ''));
  const isWhole = [...thirds].every((cell) => /^\d+$/.test(cell));
  return isWhole && thirds.size > 1 && hasLoop(column) && !hasLoop(column + 1);
}

const COLUMN_WORD =
  /^(?:(?:node|switch|site|city|router|end|endpoint)[ _-]?[ab012z]|[abijuvxyz]|n[12]|head|tail|parent|child|left|right)$/;

function namesIn(rows: Row[], columns: number[]): Set<string> {
  return new Set(rows.flatMap(({ cells }) => columns.map((column) => foldName(cells[column] ?? ''))));
}

/** What names of one series share: `s1` and `s12`, or `a` and `b`. */
function shapeOf(name: string): string {
  return name.replace(/\d+/g, '0').replace(/^\p{L}$/u, 'a');
}

/** A square of zeros and ones, or one with the same names along its top and down its side. */
export function isMatrix(rows: Row[]): boolean {
  if (rows.length < 3 || rows.slice(1).some(({ cells }) => cells.length !== rows.length)) return false;
  const top = rows[0]?.cells.slice(1 - rows.length) ?? [];
  const isNamed = top.every((name, index) => name === rows[index + 1]?.cells[0]) && top.length > 2;
  return (
    isNamed || rows.every(({ cells }) => cells.every((cell) => /^[01](\.0*(e\+00)?)?$/.test(cell))) || isSymmetric(rows)
  );
}

/** Weights or distances between all pairs, with zeros down the diagonal. */
function isSymmetric(rows: Row[]): boolean {
  return rows.every(({ cells }, row) =>
    cells.every((cell, column) => cell === rows[column]?.cells[row] && (row !== column || readNumber(cell) === 0)),
  );
}

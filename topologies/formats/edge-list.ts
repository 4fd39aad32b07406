import { type Draft, type DraftEdge, foldName } from '../draft.js';
import { FileError, quoted } from '../file-error.js';
import { endColumns, type Row, readRows } from './rows.js';

/** A link a row, with or without a header: CSV with any usual separator, or names with white space between them. */
export function readEdgeList(text: string, file: string): Draft {
  const notes: string[] = [];
  const rows = readRows(text, file, notes);
  if (isMatrix(rows)) throw new FileError(file, 'this is an adjacency matrix. List one link a row, such as "S1,S2"');

  const { body, columns } = headedTable(rows, file) ?? bareTable(rows, notes);
  const edges = body.map(({ cells, line }): DraftEdge => {
    const [source, target] = columns.map((column) => cells[column]);
    if (source && target) return { source, target, line };
    const found = quoted(cells.filter(Boolean).join(' '));
    throw new FileError(
      file,
      `a link needs two ends, but this row is ${found}. Add the other end or remove the row`,
      line,
    );
  });

  const listed = new Set(edges.map(({ source, target }) => foldName(`${source}\0${target}`)));
  if (listed.size > 2 && edges.every(({ source, target }) => listed.has(foldName(`${target}\0${source}`)))) {
    notes.push('Every link is listed in both directions, which makes two parallel links. List it once for one.');
  }
  return { edges, notes };
}

interface Table {
  readonly body: Row[];
  /** Those of a link's two ends. */
  readonly columns: number[];
}

/** The table under a header such as `source,target`, which may have a title above it and may be repeated. */
function headedTable(rows: Row[], file: string): Table | undefined {
  const others = rows.filter((row) => !endColumns(row));
  const cells = new Set(others.flatMap((row) => row.cells.map(foldName)));
  // Further down, `start,end` is a link if switches go by those names.
  const isHeader = (row: Row, index: number) =>
    endColumns(row)?.every((column) => index === 0 || !cells.has(foldName(row.cells[column] ?? '')));
  const header = rows.find(isHeader);
  const columns = header && endColumns(header);
  if (!header || !columns) {
    const lone = rows[0]?.cells.find((cell) => /^(source|target)$/i.test(cell));
    if (!lone || rows.slice(1).some((row) => row.cells.includes(lone))) return undefined;
    const problem = `the header has ${quoted(lone)} but no column for the other end. Name them "source" and "target"`;
    throw new FileError(file, problem, rows[0]?.line);
  }

  const spelling = (row: Row) => foldName(columns.map((column) => row.cells[column]).join());
  const below = rows.filter((row) => row.line > header.line && spelling(row) !== spelling(header));
  // A row above the header that names known switches is no title: two files have been joined.
  const names = namesIn(below, columns);
  const isLink = (row: Row) => [...namesIn([row], columns)].some((name) => names.has(name));
  return { body: [...rows.filter((row) => row.line < header.line && isLink(row)), ...below], columns };
}

/** The first two columns, with no header or with one in other words. */
function bareTable(allRows: Row[], notes: string[]): Table {
  const cite = (row: Row) => `Line ${row.line}, ${quoted(row.cells.join(' ').trim())},`;
  const titles = allRows.slice(
    0,
    Math.max(
      0,
      allRows.findIndex(({ cells }) => cells.filter(Boolean).length > 1),
    ),
  );
  const rows = allRows.slice(titles.length);
  const left = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const columns = [left, left + 1];
  const [first, ...rest] = rows;
  const others = namesIn(rest, columns);
  const shapes = new Set([...others].map(shapeOf));
  const isUnlikeOthers = (row: Row) => [...namesIn([row], columns)].every((name) => !shapes.has(shapeOf(name)));
  // What looks like a switch's name is half a link, and is reported as such.
  if (!first || !titles.every(isUnlikeOthers)) return { body: allRows, columns };

  if (titles[0]) notes.push(`${cite(titles[0])} is read as a title.`);
  if (rows.some(({ cells }) => cells.slice(left + 2).some(Boolean))) {
    notes.push('The first two columns are read as the ends of links. Head others "source" and "target" to use those.');
  }
  if (rest.length === 0 || !isUnlikeOthers(first)) return { body: rows, columns };
  const isOneSeries = shapes.size === 1 && others.size > 1;
  // The first row's names never recur, so it is either a header or a link that is cut off.
  if (isOneSeries || [...namesIn([first], columns)].every((name) => COLUMN_WORD.test(name))) {
    notes.push(`${cite(first)} is read as a header.`);
    return { body: rest, columns };
  }
  notes.push(`${cite(first)} is read as a link. If it is a header, call its columns "source" and "target".`);
  return { body: rows, columns };
}

const COLUMN_WORD = /^(?:(?:node|switch|site|city|router|end|endpoint)[ _-]?[ab12]|[abuv])$/;

function namesIn(rows: Row[], columns: number[]): Set<string> {
  return new Set(rows.flatMap(({ cells }) => columns.map((column) => foldName(cells[column] ?? ''))));
}

/** What names of one series share: `s1` and `s12`, or `a` and `b`. */
function shapeOf(name: string): string {
  return name.replace(/\d+/g, '0').replace(/^\p{L}$/u, 'a');
}

/** A square of zeros and ones, or one with the same names along its top and down its side. */
function isMatrix(rows: Row[]): boolean {
  if (rows.length < 3 || rows.slice(1).some(({ cells }) => cells.length !== rows.length)) return false;
  const top = rows[0]?.cells.slice(1 - rows.length) ?? [];
  const isNamed = top.every((name, index) => name === rows[index + 1]?.cells[0]) && top.length > 2;
  return isNamed || rows.every(({ cells }) => cells.every((cell) => /^[01](\.0*)?$/.test(cell)));
}

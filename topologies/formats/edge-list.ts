import { type Draft, type DraftEdge, foldName } from '../draft.js';
import { FileError, quoted } from '../file-error.js';
import { endColumns, type Row, readRows } from './rows.js';

/** A link a row, with or without a header: CSV with any usual separator, or names with white space between them. */
export function readEdgeList(text: string, file: string): Draft {
  const notes: string[] = [];
  const rows = readRows(text, file, notes);
  if (isMatrix(rows)) throw new FileError(file, 'this is an adjacency matrix. List one link a row, such as "S1,S2"');

  const { body, columns } = findTable(rows, notes);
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

function findTable(rows: Row[], notes: string[]): { body: Row[]; columns: number[] } {
  const header = rows.find(endColumns);
  const named = header && endColumns(header);
  if (header && named) {
    // Above the header stand titles, unless they fill both columns as links do: then files have been joined.
    const isLink = (row: Row) => row.line > header.line || named.every((column) => row.cells[column]);
    const body = rows.filter((row) => !endColumns(row) && isLink(row));
    const names = namesIn(
      body.filter(({ line }) => line > header.line),
      named,
    );
    const isKnown = (row: Row) => [...namesIn([row], named)].some((name) => names.has(name));
    return { body: body.filter((row) => row.line > header.line || isKnown(row)), columns: named };
  }

  const [first, ...rest] = rows;
  if (!first) return { body: [], columns: [] };
  const left = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const columns = [left, left + 1];
  if (rows.some(({ cells }) => cells.slice(left + 2).some(Boolean))) {
    notes.push('The first two columns are read as the ends of links. Head others "source" and "target" to use those.');
  }

  const ends = [...namesIn([first], columns)];
  const others = namesIn(rest, columns);
  if (rest.length === 0 || ends.includes('') || ends.some((end) => others.has(end))) return { body: rows, columns };
  // The first row's names never recur, so it is either a header in other words or a link that is cut off.
  const shapes = new Set([...others].map(shapeOf));
  const unlike = !ends.some((end) => shapes.has(shapeOf(end)));
  const row = `Line ${first.line}, ${quoted(first.cells.join(' ').trim())},`;
  if (unlike && (shapes.size === 1 || ends.every((end) => COLUMN_WORD.test(end)))) {
    notes.push(`${row} is read as a header.`);
    return { body: rest, columns };
  }
  if (unlike) notes.push(`${row} is read as a link. If it is a header, call its columns "source" and "target".`);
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

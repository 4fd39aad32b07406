// Cuts a table into panels that are each narrow enough for a page.
import { sum } from 'simple-statistics';
import { caseLabel } from '../names.js';
import { linesOf, textWidth, wordsOf } from './latex-text.js';
import { type Cell, cellText, columnKinds, isQuantity, type Table } from './table.js';

/** In points: the text of a 10 pt article in one column, and one of its two columns. Most classes give more. */
export const PAGE_WIDTH = 345;
export const COLUMN_WIDTH = 229;
export const COLUMN_GAP = 8;
/** Text wraps rather than take another panel, but to no less than this. */
const NARROWEST = { name: 54, prose: 72 };
/** A longer word may be broken. */
const WIDEST_WORD = 72;
const WIDEST_KEYS = PAGE_WIDTH / 2;
/** The room that a heading may take over a narrow column, and up to which it is kept on one line. */
const HEADING = { room: 50, unbroken: 30 };

export interface SetColumn {
  heading: string[];
  width: number;
  setting: 'left' | 'right' | 'wrapped';
}

export interface Panel {
  columns: SetColumn[];
  rows: string[][];
  width: number;
}

interface Measured {
  index: number;
  heading: string;
  isNumber: boolean;
  /** With each cell on one line, and with its text wrapped as far as it should be. */
  full: number;
  least: number;
}

/** A table with more columns than rows is turned, if it must be cut. Every panel repeats the key columns. */
export function panelsOf(table: Table): Panel[] {
  const { keyColumns = 1, rows } = table;
  const columns = measure(table);
  if (leastWidth(columns) <= PAGE_WIDTH) return [panelOf(rows, columns)];
  if (rows.length < columns.length - keyColumns && !columnKinds(table).includes('prose')) return cut(turned(table));
  return cut(leastWidth(columns.slice(0, keyColumns)) > WIDEST_KEYS ? withOneKey(table) : table);
}

function cut(table: Table): Panel[] {
  const columns = measure(table);
  const keys = columns.splice(0, table.keyColumns ?? 1);
  const groups: Measured[][] = [[]];
  for (const column of columns) {
    const group = groups.at(-1) ?? [];
    if (group.length === 0 || leastWidth([...keys, ...group, column]) <= PAGE_WIDTH) group.push(column);
    else groups.push([column]);
  }
  return groups.flatMap((group, index) => {
    const rows = table.rows.filter((row) => index === 0 || group.some((column) => row[column.index] !== null));
    return index === 0 || rows.length > 0 ? panelOf(rows, [...keys, ...group]) : [];
  });
}

function withOneKey(table: Table): Table {
  const { keyColumns = 1, columns } = table;
  if (keyColumns === 1) return table;
  const label = (row: Cell[]) =>
    caseLabel(columns.slice(0, keyColumns).flatMap((key, at) => (row[at] === null ? [] : [[key, String(row[at])]])));
  return {
    ...table,
    keyColumns: 1,
    columns: ['Case', ...columns.slice(keyColumns)],
    rows: table.rows.map((row) => [label(row), ...row.slice(keyColumns)]),
  };
}

function turned(table: Table): Table {
  const { columns, rows } = withOneKey(table);
  const [head = [], ...body] = columns.map((heading, at) => [heading, ...rows.map((row) => row[at] ?? null)]);
  return { ...table, keyColumns: 1, columns: head.map(cellText), rows: body };
}

function measure(table: Table): Measured[] {
  return columnKinds(table).map((kind, index) => {
    const heading = table.columns[index] ?? '';
    const texts = table.rows.map((row) => cellText(row[index] ?? null));
    // A heading of many words would otherwise be a tower over a column of short numbers.
    const whole = textWidth(heading);
    const room = whole <= HEADING.unbroken ? whole : Math.min(HEADING.room, whole / 3);
    const full = Math.max(widest(texts), room, widestWord([heading]));
    // A turned table has a few words among each case's numbers.
    const isNumber = kind === 'number' || (kind === 'name' && texts.filter(isQuantity).length > texts.length / 2);
    const narrowest = isNumber
      ? WIDEST_KEYS - COLUMN_GAP
      : Math.max(NARROWEST[kind === 'prose' ? kind : 'name'], widestWord([heading, ...texts]));
    const least = Math.min(full, narrowest);
    return { index, heading, isNumber, full, least };
  });
}

const widest = (texts: string[]) => texts.reduce((most, text) => Math.max(most, textWidth(text)), 0);
const widestWord = (texts: string[]) => Math.min(WIDEST_WORD, widest(texts.flatMap(wordsOf)));
const spanOf = (widths: number[]) => sum(widths) + COLUMN_GAP * (widths.length - 1);
const leastWidth = (columns: readonly Measured[]) => spanOf(columns.map(({ least }) => least));

function panelOf(rows: readonly Cell[][], measured: readonly Measured[]): Panel {
  const widths = shareOut(measured);
  const columns = measured.map(({ heading, full, isNumber }, at): SetColumn => {
    const width = widths[at] ?? full;
    return { heading: linesOf(heading, width), width, setting: width < full ? 'wrapped' : isNumber ? 'right' : 'left' };
  });
  return {
    columns,
    rows: rows.map((row) => measured.map(({ index }) => cellText(row[index] ?? null))),
    width: spanOf(widths),
  };
}

/** The spare room goes to the columns that wrap, and more of it to those with more text. */
function shareOut(columns: readonly Measured[]): number[] {
  const claim = ({ full, least }: Measured) => Math.sqrt(full - least);
  let [spare, claims] = [PAGE_WIDTH - leastWidth(columns), sum(columns.map(claim))];
  const widths = new Map<Measured, number>();
  // The modest go first, so that what they do not need is passed on.
  for (const column of columns.toSorted((a, b) => claim(a) - claim(b))) {
    const width =
      claim(column) > 0 ? Math.min(column.full, column.least + (spare * claim(column)) / claims) : column.full;
    widths.set(column, width);
    spare -= width - column.least;
    claims -= claim(column);
  }
  return columns.map((column) => widths.get(column) ?? column.full);
}

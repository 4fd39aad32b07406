import type { Table } from '../../orchestrator/study/study-result.js';
import { NOT_MEASURED } from '../quantities.js';

export type { Table };
export type Cell = Table['rows'][number][number];

export interface Column<Row> {
  heading: string;
  /** Says what a row is of. Such columns come first. */
  isKey?: boolean;
  cell(row: Row, index: number): Cell | undefined;
}

/** Leaves out the columns that are empty in every row. */
export function tabulate<Row>(
  caption: Pick<Table, 'id' | 'title' | 'note'>,
  rows: readonly Row[],
  columns: readonly Column<Row>[],
): Table {
  const filled = columns.filter(({ cell }) => rows.some((row, index) => (cell(row, index) ?? null) !== null));
  return {
    ...caption,
    columns: filled.map(({ heading }) => heading),
    keyColumns: Math.max(1, filled.filter(({ isKey }) => isKey).length),
    rows: rows.map((row, index) => filled.map(({ cell }) => cell(row, index) ?? null)),
  };
}

export function cellText(cell: Cell): string {
  return cell === null ? NOT_MEASURED : String(cell);
}

const QUANTITY = /^[-+]?\d+(\.\d+)?( ± [\d.]+)?( ?%)?( \(n=\d+\))?$/;
const LONGEST_NAME = 44;

export const isQuantity = (text: string) => QUANTITY.test(text);

/** Numbers are set flush right, and prose wraps. */
export function columnKinds({ columns, rows }: Table): ('number' | 'name' | 'prose')[] {
  return columns.map((_, column) => {
    const texts = rows.flatMap((row) => row[column]?.toString() ?? []);
    if (texts.every(isQuantity)) return 'number';
    return texts.some((text) => text.length > LONGEST_NAME) ? 'prose' : 'name';
  });
}

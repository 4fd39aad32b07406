import { stringify } from 'csv-stringify/sync';

export type CsvValue = string | number | boolean | null | undefined;

/** Text that begins with apostrophes of its own counts too, so that the one which is added can be taken off again. */
const FORMULA = /^'*[=+\-@\t\r]/;

/** Null is an empty cell. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(columns: readonly string[], rows: readonly Readonly<Record<string, CsvValue>>[]): string {
  const asText = (text: string) => (FORMULA.test(text) ? `'${text}` : text);
  return stringify([[...columns], ...rows.map((row) => columns.map((column) => row[column]))], {
    cast: { string: asText, boolean: String },
  });
}

/** The text that `toCsv` was given for this cell. */
export function csvText(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

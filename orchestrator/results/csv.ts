import { stringify } from 'csv-stringify/sync';

export type CsvValue = string | number | boolean | null | undefined;

/** Null is an empty cell. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(columns: readonly string[], rows: readonly Readonly<Record<string, CsvValue>>[]): string {
  const asText = (text: string) => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text);
  return stringify([[...columns], ...rows.map((row) => columns.map((column) => row[column]))], {
    cast: { string: asText, boolean: String },
  });
}

import { quoted } from '../file-error.js';
import { AttributeReader } from './attributes.js';

type Cells = readonly (readonly [string, string])[];
type Mark = '.' | ',';

/** A number with any marks between its digits, and then perhaps a unit. */
const AMOUNT = /^([-+]?\d[\d.,'’\s]{0,30}\d)(\s?[^\d.,]*)$/;
/** One mark before three digits: 1.250 is 1250 in Berlin, and 1¼ in Boston. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^([-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/;

const digitsOf = (value: string) => AMOUNT.exec(value)?.[1] ?? '';

/** The decimal mark that a number shows its writer to use, if it shows any. */
function markShownBy(digits: string): Mark | undefined {
  if (AMBIGUOUS.test(digits)) return undefined;
  const [, , group, decimal] = GROUPED.exec(digits) ?? /^()()[-+]?\d+([.,])\d+$/.exec(digits) ?? [];
  if (decimal === ',' || group === '.') return ',';
  return decimal === '.' || group === ',' ? '.' : undefined;
}

/**
 * A table's named cells, with their numbers freed of thousands separators. What a lone mark before three digits means
 * is told by the other numbers in its column, or else by those in the other columns.
 */
export function withPlainNumbers(rows: readonly Cells[], separator: string | undefined, notes: string[]): Cells[] {
  const numeric = new Set([...new Set(rows.flat().map(([name]) => name))].filter(AttributeReader.reads));
  const inTable = new Map<Mark, string>();
  const inColumn = new Map([...numeric].map((name) => [name, new Map<Mark, string>()]));
  for (const [name, value] of rows.flat()) {
    const mark = numeric.has(name) && markShownBy(digitsOf(value));
    if (mark) for (const examples of [inTable, inColumn.get(name)]) examples?.set(mark, examples.get(mark) ?? value);
  }

  const remarks = new Map<string, string>();
  const remark = (topic: string, text: string) => remarks.set(topic, remarks.get(topic) ?? text);
  const plain = (name: string, value: string): string => {
    const digits = digitsOf(value);
    const [, whole, , , fraction] = GROUPED.exec(digits) ?? [];
    if (whole === undefined) return value;
    const ungrouped = value.replace(digits, whole.replace(/[^-\d]/g, '') + (fraction ? `.${fraction}` : ''));
    const own = AMBIGUOUS.exec(digits)?.[1];
    if (!own) return ungrouped;

    const examples = inColumn.get(name)?.size ? inColumn.get(name) : inTable;
    const [[mark, example = ''] = [], rival] = examples ?? [];
    if (mark && !rival) {
      if (mark === own) return value.replace(',', '.');
      const reason = `${quoted(example)} has a decimal ${mark === ',' ? 'comma' : 'point'}`;
      remark('grouped', `Read ${quoted(value)} as ${ungrouped}, since ${reason}.`);
      return ungrouped;
    }
    // Spreadsheets part cells by semicolons where the comma is the decimal mark.
    if (own === '.' && (rival || separator === ';')) {
      remark('decimal', `Assumed that ${quoted(value)} has a decimal point. If it means ${ungrouped}, write it so.`);
    }
    return value;
  };
  const result = rows.map((cells) =>
    cells.map(([name, value]) => [name, numeric.has(name) ? plain(name, value) : value] as const),
  );
  notes.push(...remarks.values());
  return result;
}

import { type Draft, type DraftEdge, foldName } from '../draft.js';
import { FileError, quoted } from '../file-error.js';
import { readAdjacencyList } from './adjacency-list.js';
import { AttributeReader, readNumber } from './attributes.js';
import { findTable, isMatrix, type Table } from './link-table.js';
import { withPlainNumbers } from './number-style.js';
import { checkSpacedRow, dictionaryEntries, type Row, readRows } from './rows.js';
import { unrecognised } from './unrecognised.js';

/** What pandas, R and spreadsheets put in a cell that has no value. */
const NO_VALUE = /^(?:NaN|nan|<NA>|[nN]\/[aA]|-+|#N\/A|#[A-Z/0]+[!?])$/;

/** A link a row, with or without a header: CSV with any usual separator, or names with white space between them. */
export function readEdgeList(text: string, file: string): Draft {
  const notes: string[] = [];
  const rows = readRows(text, file, notes);
  const adjacent = readAdjacencyList(rows, text, file);
  if (adjacent) return { ...adjacent, notes: [...notes, ...(adjacent.notes ?? [])] };
  if (isMatrix(rows)) throw new FileError(file, 'this is an adjacency matrix. List one link a row, such as "S1,S2"');

  const table = findTable(rows, file, notes);
  if (!table.isNamed) checkLooksLikeLinks(table, file);
  checkSurplusCells(table, file, notes);
  const named = table.body.map((row) => namedCells(row, table));
  const values = withPlainNumbers(named, rows[0]?.separator, notes);
  const reader = new AttributeReader();
  const edges = withWholeNumbers(
    table.body.map((row, index): DraftEdge => {
      const { cells, line, dictionary } = row;
      if (cells.length !== table.headings?.length) checkSpacedRow(row, file);
      const [source, target] = table.columns.map((column) => cells[column]?.replace(NO_VALUE, ''));
      const attributes = [...(values[index] ?? []), ...dictionaryEntries(dictionary)];
      if (source && target) return { source, target, facts: reader.facts(attributes), line };
      const found = quoted(cells.filter(Boolean).join(' '));
      const problem = `a link needs two ends, but this row is ${found}. Add the other end or remove the row`;
      throw new FileError(file, problem, line);
    }),
  );
  const { notes: assumed, unclearFacts } = reader.remarks();
  notes.push(...assumed);

  const listed = new Set(edges.map(({ source, target }) => foldName(`${source}\0${target}`)));
  if (listed.size > 2 && edges.every(({ source, target }) => listed.has(foldName(`${target}\0${source}`)))) {
    notes.push('Every link is listed in both directions, which makes two parallel links. List it once for one.');
  }
  return { edges, notes, unclearFacts };
}

/** From the columns under a header, and from cells such as `bw=10` or `5ms`. */
function namedCells({ cells }: Row, { columns, headings }: Table): [string, string][] {
  return cells.flatMap((cell, column): [string, string][] => {
    if (columns.includes(column)) return [];
    const [, name, value] = /^(\w+)=(.*)/.exec(cell) ?? [];
    if (name && value) return [[name, value]];
    const heading = headings?.[column] || evidentName(cell);
    return heading ? [[heading, cell]] : [];
  });
}

const evidentName = (cell: string) => SELF_EVIDENT.find(([, unit]) => unit.test(cell))?.[0];

const SELF_EVIDENT = Object.entries({
  delay: /\d ?[muµμ]s$/i,
  length: /\d ?km$/i,
  bandwidth: /\d ?[kmg]b(?:it|it\/s|ps|\/s)$/i,
});

/** A row that is longer than its header may have a separator within a value, which shifts every cell after it. */
function checkSurplusCells({ body, columns, headings }: Table, file: string, notes: string[]): void {
  if (!headings) return;
  const width = headings.findLastIndex(Boolean) + 1;
  const lastRead = headings.findLastIndex((heading) => AttributeReader.reads(heading));
  const long = body.filter(({ cells }) => cells.slice(width).some(Boolean));
  for (const { cells, line, separator } of long) {
    const split = cells.findIndex(
      (cell, at) => at <= lastRead && !columns.includes(at) && /^-?\d+,\d+ ?[^\d,]*$/.test(`${cell},${cells[at + 1]}`),
    );
    if (separator !== ',' || split < 0) continue;
    const number = `${cells[split]},${cells[split + 1]}`;
    const problem = `this row has more cells than the header, probably because ${quoted(number)} has a decimal comma`;
    throw new FileError(file, `${problem}. Write ${number.replace(',', '.')}, or give each column a heading`, line);
  }
  for (const { cells, line } of long) {
    const lost = cells.slice(width).find((cell) => cell && !/^\w+=|^#/.test(cell) && !evidentName(cell));
    if (!lost) continue;
    const mend = 'Give each column a heading, and quote names that hold the separator.';
    notes.push(`Ignored the cells past the header's last column, first ${quoted(lost)} on line ${line}. ${mend}`);
    return;
  }
}

/** Any two words make a link. Without a header that says so, the rows must look like a network to be taken for one. */
function checkLooksLikeLinks({ body, columns }: Table, file: string): void {
  const endsOf = ({ cells }: Row) => columns.flatMap((column) => cells[column] || []);
  const isCodeOrProse = (name: string) => /^[{<*[]|[:;{=]$|^[-=]+$|(?:\S+ ){6}/.test(name.slice(0, 200));
  const odd = body.find((row) => endsOf(row).some(isCodeOrProse));
  if (odd) throw unrecognised(file, `${quoted(odd.cells.join(' '))} is no link`, odd.line);

  const typed = typedRow(body);
  if (typed) {
    throw unrecognised(file, `each row starts with its kind, such as ${quoted(typed.cells[0] ?? '')}`, typed.line);
  }

  // Where names are followed by more names, these are neighbours or the other hops of a path.
  const names = new Set(body.flatMap(endsOf).map(foldName));
  const width = ({ cells }: Row) => cells.findLastIndex(Boolean);
  const isName = (cell: string) => readNumber(cell) === undefined && names.has(foldName(cell));
  const isRagged = new Set(body.map(width).filter((last) => last > 0)).size > 2;
  const long = body.find((row) => {
    const further = row.cells.slice(Math.max(...columns) + 1).filter(Boolean);
    if (further.filter(isName).length > 1) return true;
    return further.length > 0 && further.every((cell) => isName(cell) || (isRagged && names.has(cell)));
  });
  if (long) throw unrecognised(file, `${quoted(long.cells.join(' '))} names more switches than a link has`, long.line);

  const links = body.filter((row) => endsOf(row).length === 2).length;
  const isScattered = links > 3 ? names.size > 1.5 * links : links > 1 && names.size >= 2 * links;
  if (isScattered && links === body.length) throw unrecognised(file, 'its rows have hardly a name in common');
}

const LINK_KIND = /^(?:link|edge|arc|cable|[le])s?$/i;
const NODE_KIND = /^(?:switch(?:es)?|sw|nodes?|hosts?|routers?|vertex|controllers?|[hnsv])$/i;

/** The first link of a file whose rows are records, such as `switch,a` and `link,a,b`. */
function typedRow(body: Row[]): Row | undefined {
  const isKind = (pattern: RegExp) => (row: Row) => pattern.test(row.cells[0] ?? '');
  const [links, nodes] = [body.filter(isKind(LINK_KIND)), body.filter(isKind(NODE_KIND))];
  if (links.length + nodes.length < body.length) return undefined;
  // A switch may be called "edge" too, but then no switch's name follows its neighbour's.
  const seconds = new Set(body.map(({ cells }) => cells[1]));
  const isRecord = ({ cells }: Row) => cells.slice(2).some((cell) => cell && seconds.has(cell));
  return links.some(isRecord) ? links[0] : undefined;
}

/** pandas, NumPy and spreadsheets write the switch 2 as 2.0 or 2E+00 in a column that ever held a fraction or a gap. */
function withWholeNumbers(edges: DraftEdge[]): DraftEdge[] {
  const asFraction = (name: string) =>
    /^\d{1,15}(?:[.,]\d+(?:e\+\d\d)?|e\+\d\d)$/i.test(name) ? readNumber(name) : undefined;
  const fractions = edges.flatMap(({ source, target }) => [asFraction(source) ?? 0, asFraction(target) ?? 0]);
  // Beside 2.1, the name 2.0 is no number.
  if (!fractions.every(Number.isSafeInteger)) return edges;
  const plain = (name: string) => String(asFraction(name) ?? name);
  return edges.map((edge) => ({ ...edge, source: plain(edge.source), target: plain(edge.target) }));
}

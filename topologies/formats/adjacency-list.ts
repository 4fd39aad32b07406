import type { Draft, DraftEdge } from '../draft.js';
import { FileError } from '../file-error.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader } from './attributes.js';
import { dictionaryEntries, type Row } from './rows.js';

/** NetworkX's two adjacency lists; undefined if the rows are neither. */
export function readAdjacencyList(rows: Row[], text: string, file: string): Draft | undefined {
  const lists = rows.map((row) => ({ ...row, cells: row.cells.filter(Boolean) }));
  // NetworkX heads these, and no edge list, with the time in GMT.
  const isByNetworkX = /^# GMT /m.test(text.slice(0, 1000));
  const isDeclared = /\.adjlist$/i.test(file) || /^#.*(?:adjlist|adjacency list)/im.test(text.slice(0, 1000));
  const draft = multiline(lists) ?? rowByRow(lists, isByNetworkX || isDeclared, file);
  if (isByNetworkX && draft?.nodes?.length !== rows.filter(({ dictionary }) => !dictionary).length) {
    const mend = "If names hold spaces, write it again with delimiter=','";
    throw new FileError(file, `NetworkX gives each node one row, and this adjacency list does not. ${mend}`);
  }
  return draft;
}

/** A row for each node: its name, then its neighbours. Each link is listed at one end, or at both. */
function rowByRow(rows: Row[], isDeclared: boolean, file: string): Draft | undefined {
  const neighbours = new Map(rows.map(({ cells: [id = '', ...rest] }) => [id, new Set(rest)]));
  if (rows.length === 0 || (neighbours.size < rows.length && !isDeclared) || rows.some(({ dictionary }) => dictionary))
    return undefined;
  const pairs = [...neighbours].flatMap(([id, ends]) => [...ends].map((end) => [id, end] as const));
  // A list of links has no row with a lone name that others lead to, and its weights are not all names.
  const isEvident =
    pairs.length > 0 &&
    pairs.every(([, end]) => neighbours.has(end)) &&
    (pairs.some(([, end]) => neighbours.get(end)?.size === 0) ||
      (pairs.length > rows.length && pairs.every(([id, end]) => id !== end && neighbours.get(end)?.has(id))));
  if (!isDeclared && !isEvident) return undefined;

  const ids = new Set([...neighbours.keys(), ...pairs.map(([, end]) => end)]);
  checkDraftSize(
    file,
    ids.size,
    rows.reduce((sum, { cells }) => sum + cells.length - 1, 0),
  );
  return {
    nodes: [...ids].map((id) => ({ id })),
    edges: rows.flatMap(({ cells: [source = '', ...ends], line }) => ends.map((target) => ({ source, target, line }))),
    directed: true,
    notes: ['Read as an adjacency list: each row is a switch and then its neighbours.'],
  };
}

/** A row with a node's name and a count, then a row with a dictionary for each of that many neighbours. */
function multiline(rows: Row[]): Draft | undefined {
  const reader = new AttributeReader();
  const nodes: { id: string; line: number }[] = [];
  const edges: DraftEdge[] = [];
  let [source, awaited] = ['', 0];
  for (const { cells, dictionary, line } of rows) {
    const [id = '', count = ''] = cells;
    if (awaited > 0) {
      if (cells.length !== 1 || !dictionary) return undefined;
      edges.push({ source, target: id, facts: reader.facts(dictionaryEntries(dictionary)), line });
      awaited--;
    } else {
      if (cells.length !== 2 || dictionary || !/^\d+$/.test(count)) return undefined;
      nodes.push({ id, line });
      [source, awaited] = [id, Number(count)];
    }
  }
  return awaited === 0 && edges.length > 0 ? { nodes, edges, directed: true, ...reader.remarks() } : undefined;
}

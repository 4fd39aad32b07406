import { asText, field, isObject, membersOf } from './json.js';

export const SOURCE = ['source', 'from', 'src'];
export const TARGET = ['target', 'to', 'dst', 'dest'];

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const objectOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {});

/** Turns the other JSON that NetworkX and pandas write into a node-link document or a list of links. */
export function asNodeLink(document: unknown): unknown {
  if (!isObject(document) || field(document, 'links', 'edges') !== undefined) return document;
  return (
    fromAdjacency(document) ?? fromCytoscape(document) ?? fromTable(document) ?? fromNeighbours(document) ?? document
  );
}

/** Each link is listed at both its ends, just as two opposite edges are. */
function fromAdjacency(document: object): unknown {
  const [nodes, adjacency] = [field(document, 'nodes'), field(document, 'adjacency')];
  if (!Array.isArray(nodes) || !Array.isArray(adjacency)) return undefined;
  const links = adjacency.flatMap((ends, index) => {
    const source = field(nodes[index], 'id');
    return listOf(ends).map((end) => [source, field(end, 'id'), end]);
  });
  return { nodes, links, graph: field(document, 'graph'), directed: true };
}

function fromCytoscape(document: object): unknown {
  const elements = field(document, 'elements');
  if (!isObject(elements)) return undefined;
  const data = (key: string) => listOf(field(elements, key)).map((element) => field(element, 'data'));
  return { nodes: data('nodes'), links: data('edges'), directed: field(document, 'directed') };
}

/** pandas writes a table as rows under `data`, as an object for each column, or as one for each row. */
function fromTable(document: object): unknown[] | undefined {
  const rows = field(document, 'data');
  if (Array.isArray(rows)) {
    const headings = listOf(field(document, 'columns')).map(asText);
    if (!headings.some((heading) => SOURCE.includes(heading?.toLowerCase() ?? ''))) return rows;
    return rows.map((row) => Object.fromEntries(listOf(row).map((cell, column) => [headings[column], cell])));
  }

  const members = Object.entries(document);
  const cellsOf = (column: unknown) => Object.entries(typeof column === 'object' ? (column ?? {}) : {});
  const isUnheaded =
    members.map(([name]) => name).join() === '0,1' &&
    members.every(([, column]) => isObject(column) && cellsOf(column).every(([, cell]) => !isObject(cell)));
  if (isUnheaded) return cellsOf(members[0]?.[1]).map(([row, cell]) => [cell, objectOf(members[1]?.[1])[row]]);
  if (typeof field(document, ...SOURCE) === 'object') {
    const records = new Map<string, Record<string, unknown>>();
    for (const [name, column] of members) {
      for (const [row, cell] of cellsOf(column)) {
        records.set(row, Object.assign(records.get(row) ?? Object.create(null), { [name]: cell }));
      }
    }
    return [...records.values()];
  }
  const records = members.map(([, row]) => row);
  return records.length > 0 && records.every((row) => field(row, ...SOURCE) !== undefined) ? records : undefined;
}

/** `{"a": ["b"], "b": ["a"]}`, or the same with an object of attributes for each neighbour. */
function fromNeighbours(document: object): unknown {
  const links = Object.entries(document).flatMap(([source, ends]) => [
    ...listOf(ends).map((end) => [source, asText(end)]),
    ...membersOf(ends).map(([end, attributes]) => [source, end, attributes]),
  ]);
  const isClosed = links.length > 0 && links.every(([, end]) => Object.hasOwn(document, String(end)));
  return isClosed ? { nodes: Object.keys(document), links, directed: true } : undefined;
}

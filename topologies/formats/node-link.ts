import type { Draft, DraftEdge, DraftNode } from '../draft.js';
import { FileError } from '../file-error.js';
import { FACTS } from '../graph.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader } from './attributes.js';
import { asText, field, isObject, membersOf } from './json.js';
import { asNodeLink, SOURCE, TARGET } from './json-forms.js';
import { asNodeList, readJsonHosts } from './json-hosts.js';
import { nestedAttributes } from './nested-attributes.js';

/** NetworkX's and D3's node-link JSON, what `topology show --json` prints, and the kindred forms of `asNodeLink`. */
export function readNodeLink(written: unknown, file: string): Draft {
  const document = asNodeLink(written);
  const links = Array.isArray(document) ? document : field(document, 'links', 'edges');
  const listed = field(document, 'nodes') ?? asNodeList(field(document, 'switches'));
  if (!Array.isArray(links) || !(listed === undefined || Array.isArray(listed))) {
    throw new FileError(file, 'expected {"nodes": [{"id": ...}], "links": [{"source": ..., "target": ...}]}');
  }
  checkDraftSize(file, listed?.length ?? 0, links.length);

  const reader = new AttributeReader(membersOf(field(document, 'graph')));
  const labels = new Map(membersOf(field(document, 'labels')));
  const datapathIds = new Map(membersOf(field(document, 'datapathids')));
  const ends = links.map((link: unknown) =>
    Array.isArray(link) ? link.slice(0, 2) : [field(link, ...SOURCE), field(link, ...TARGET)],
  );
  const linked = new Set(ends.flat().map(asText));
  const { hosts, edges: hostEdges } = readJsonHosts(document, reader, (id) => linked.has(id), file);
  const all = listed?.map((node: unknown, index): DraftNode => {
    const id = asText(isObject(node) ? (field(node, 'id', 'name', 'label') ?? index) : node);
    if (id === undefined) throw new FileError(file, `node ${index + 1} of the list has no usable "id". Give it one`);
    const datapathId = field(node, 'dpid', 'datapathid') ?? datapathIds.get(id);
    return {
      id,
      label: asText(field(node, 'label', 'name') ?? labels.get(id)),
      place: reader.place(nestedAttributes(node)),
      datapathId: Number.isSafeInteger(datapathId) ? Number(datapathId).toString(16) : asText(datapathId),
    };
  });
  // A list of all nodes may hold the hosts too.
  const hostIds = new Set(field(document, 'nodes') ? hosts.map(({ id }) => id) : []);
  const nodes = all?.filter(({ id }) => !hostIds.has(id));

  if (links.length > 2 && links.every((row) => Array.isArray(row) && row.length === links.length && row.every(isBit))) {
    throw new FileError(file, 'this is an adjacency matrix. List one link an entry, such as ["S1", "S2"]');
  }
  // D3 and early NetworkX refer to named nodes by their position in the list.
  const byPosition = all?.every(({ id }) => !/^\d+$/.test(id)) && ends.flat().every(Number.isInteger);
  const [linkFacts, ports] = [field(document, 'linkfacts'), field(document, 'ports')];
  const edges = ends.map((pair, index): DraftEdge => {
    const [source, target] = pair.map((end) => (byPosition && all?.[end]?.id) || asText(field(end, 'id') ?? end));
    if (source === undefined || target === undefined) {
      throw new FileError(file, `link ${index + 1} of the list lacks an end. Give it a "source" and a "target"`);
    }
    const link: unknown = links[index];
    const attributes = Array.isArray(linkFacts) ? linkFacts[index] : Array.isArray(link) ? link.at(-1) : link;
    const own: unknown = Array.isArray(ports) ? ports[index] : PORT_NAMES.map((names) => field(attributes, ...names));
    const facts = reader.facts(nestedAttributes(attributes));
    return { source, target, facts, ports: Array.isArray(own) ? own.map(asText) : [] };
  });

  const [remarks, { notes, placeNote, unclearFacts }] = [field(document, 'notes'), reader.remarks()];
  const unclear = field(document, 'unclearfacts');
  return {
    nodes,
    hosts,
    edges: [...edges, ...hostEdges],
    directed: /^(true|1)$/i.test(asText(field(document, 'directed')) ?? ''),
    notes: [...(Array.isArray(remarks) ? remarks.filter((note) => typeof note === 'string') : []), ...notes],
    placeNote,
    unclearFacts: [...FACTS.filter((fact) => Array.isArray(unclear) && unclear.includes(fact)), ...unclearFacts],
  };
}

const PORT_NAMES = [
  ['port1', 'src_port', 'srcport', 'source_port', 'sourceport'],
  ['port2', 'dst_port', 'dstport', 'target_port', 'targetport'],
];

const isBit = (cell: unknown) => cell === 0 || cell === 1;

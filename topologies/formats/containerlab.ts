import { createRequire } from 'node:module';
import { type Draft, type DraftEdge, foldName } from '../draft.js';
import { FileError, firstFew, lineFinder, quoted } from '../file-error.js';
import { checkDraftSize, tooMany } from '../limits.js';
import { AttributeReader } from './attributes.js';
import { field, isObject } from './json.js';
import { nestedAttributes } from './nested-attributes.js';

/** The YAML parser holds a whole document at many times its size. */
const MAX_CHARACTERS = 1_000_000;
/** Ends that containerlab provides without a node. */
const OUTSIDE = ['host', 'mgmt-net', 'macvlan'];

/** A containerlab topology. Each node is a switch whatever its kind, since `linux` runs routers as well as hosts. */
export function readContainerlab(text: string, file: string): Draft {
  const topology = field(parseYaml(text, file), 'topology');
  const [listed, links = []] = [field(topology, 'nodes'), field(topology, 'links') || undefined];
  if (!isObject(listed) || !Array.isArray(links)) {
    const mend = 'If this is a scenario, run it with "ibctl scenario run"';
    throw new FileError(file, `expected containerlab's "topology:" with "nodes:" and a list of "links:". ${mend}`);
  }
  const names = Object.keys(listed);
  checkDraftSize(file, names.length, links.length);

  const reader = new AttributeReader();
  const edges = links.flatMap((link: unknown, index): DraftEdge[] => {
    if (field(link, 'endpoint') !== undefined) return [];
    const ends = field(link, 'endpoints');
    const [source, target] = Array.isArray(ends) && ends.length === 2 ? ends.map(nodeOf) : [];
    if (!source || !target) {
      throw new FileError(file, `link ${index + 1} of the list needs two endpoints, such as ["a:eth1", "b:eth1"]`);
    }
    if ([source, target].some((end) => OUTSIDE.includes(end) && !Object.hasOwn(listed, end))) return [];
    return [{ source, target, facts: reader.facts(nestedAttributes(link)) }];
  });
  const { notes, unclearFacts } = reader.remarks();
  if (edges.length < links.length)
    notes.push(`Dropped the links that leave the lab (${links.length - edges.length} in all).`);

  // A dashboard or a collector is reached over the management network, and is no part of the topology.
  const linked = new Set(edges.flatMap(({ source, target }) => [foldName(source), foldName(target)]));
  const apart = new Set(edges.length > 0 ? names.filter((name) => !linked.has(foldName(name))) : []);
  if (apart.size > 0) notes.push(`Dropped the nodes that have no link to another: ${firstFew([...apart])}.`);
  return { nodes: names.filter((id) => !apart.has(id)).map((id) => ({ id })), edges, notes, unclearFacts };
}

/** An endpoint is `node:interface`, or has those as keys. */
function nodeOf(endpoint: unknown): string | undefined {
  const node = typeof endpoint === 'string' ? endpoint.split(':', 1)[0] : field(endpoint, 'node');
  return typeof node === 'string' ? node.trim() : undefined;
}

function parseYaml(text: string, file: string): unknown {
  if (text.length > MAX_CHARACTERS) throw tooMany(file, 'characters of YAML', MAX_CHARACTERS);
  const template = /^[\t ]*\{\{.*/m.exec(text);
  if (template) {
    const problem = `${quoted(template[0].trim())} is a template. Use the file that containerlab renders from it`;
    throw new FileError(file, problem, lineFinder(text)(template.index));
  }
  const yaml: typeof import('js-yaml') = createRequire(import.meta.url)('js-yaml');
  const merge = new yaml.Type('tag:yaml.org,2002:merge', { kind: 'scalar', resolve: (key) => key === '<<' });
  try {
    // Every value stays text, so that a node called 1.10 or 007 keeps its name.
    return yaml.load(text, { schema: yaml.FAILSAFE_SCHEMA.extend({ implicit: [merge] }) });
  } catch (error) {
    const { reason, mark, message } = error as Partial<import('js-yaml').YAMLException>;
    throw new FileError(file, `not valid YAML (${reason ?? message}). Mend it here`, mark && mark.line + 1);
  }
}

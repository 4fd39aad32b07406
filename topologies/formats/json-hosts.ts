import type { DraftEdge, DraftHost } from '../draft.js';
import { FileError } from '../file-error.js';
import type { AttributeReader } from './attributes.js';
import { asText, field, isObject, membersOf } from './json.js';

/** A list as it is, or an object such as `{"h1": {"ip": ...}}` as the list of its members. */
export function asNodeList(nodes: unknown): unknown {
  if (!isObject(nodes)) return nodes;
  return membersOf(nodes).map(([id, settings]) => ({ id, ...(isObject(settings) && settings) }));
}

/** The `hosts` of a JSON file. One that names its switch under `at` or `switch` brings its cable along. */
export function readJsonHosts(
  document: unknown,
  reader: AttributeReader,
  isLinked: (id: string) => boolean,
  file: string,
) {
  const listed = asNodeList(field(document, 'hosts'));
  const edges: DraftEdge[] = [];
  const hosts = (Array.isArray(listed) ? listed : []).map((host: unknown, index): DraftHost => {
    const text = (...keys: string[]) => asText(field(host, ...keys));
    const own = isObject(host) ? text('id', 'name', 'label') : asText(host);
    if (!own?.trim()) throw new FileError(file, `host ${index + 1} of the list has no "name". Give it one`);
    const at = text('at') ?? (isLinked(own) ? undefined : text('switch'));
    // No link names such a host, so it may be called like a switch.
    const id = at === undefined ? own : `host ${index + 1} of the list`;
    if (at !== undefined) {
      const facts = reader.facts(membersOf(field(host, 'link')));
      edges.push({ source: at, target: id, facts, ports: [text('port')] });
    }
    return { id, name: text('name', 'label') ?? own, ip: text('ip'), mac: text('mac') };
  });
  return { hosts, edges };
}

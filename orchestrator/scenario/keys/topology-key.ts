import { z } from 'zod';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { FileError } from '../../../topologies/file-error.js';
import type { Link, Topology } from '../../../topologies/graph.js';
import { components } from '../../../topologies/traversal.js';
import { findIgnoringCase, KeyError, type KeyPath, listOf, pickName } from '../document/key-error.js';
import { MAX_LINKS, MAX_SWITCHES } from '../limits.js';
import { checkNewName, switchName } from '../switch-names.js';

const linkFacts = z.strictObject({
  delayMs: z.number().nonnegative().optional(),
  lengthKm: z.number().nonnegative().optional(),
  bitsPerSecond: z.number().positive().optional(),
});

const inline = z.strictObject({
  links: z
    .array(z.tuple([switchName, switchName], { error: 'a pair of switches, such as [S1, S2]' }))
    .max(MAX_LINKS)
    .describe('The cables. A pair that is repeated makes parallel cables.'),
  switches: z
    .array(switchName)
    .max(MAX_SWITCHES)
    .optional()
    .describe('All switches, in the order that results list them.'),
  name: z.string().min(1).optional(),
  labels: z.record(z.string(), z.string()).optional().describe('Display names, by switch.'),
  ids: z.record(z.string(), z.string()).optional().describe('Further names that select a switch, by switch.'),
  linkFacts: z
    .array(linkFacts)
    .max(MAX_LINKS)
    .optional()
    .describe("Each link's delay, length and bandwidth, in the order of the links."),
  notes: z.array(z.string()).optional().describe('Credits and remarks, copied into the result.'),
});

export const topologyKey = z
  .union([z.string().trim().min(1), inline], {
    error: 'a built-in name such as ring-16, a file beside this one, or {links: [[S1, S2], ...]}',
  })
  .describe('A built-in name such as ring-16, a file beside this one, or the links themselves.');

export function readTopology(written: z.output<typeof topologyKey>, directory: string): Topology {
  const topology = typeof written === 'string' ? namedTopology(written, directory) : writtenTopology(written);
  checkSize(topology, ['topology']);
  const [, ...apart] = components(topology).toSorted((a, b) => b.length - a.length);
  if (apart.length > 0) {
    const names = apart.flat().map((name) => (topology.labels?.[name] ? `${name} (${topology.labels[name]})` : name));
    throw new KeyError(
      ['topology'],
      `the topology is not connected: no link leads to ${listOf(names)} from the rest. Add a link, or remove what is cut off.`,
    );
  }
  return topology;
}

export function checkSize({ switches, links }: Topology, path: KeyPath): void {
  if (switches.length > MAX_SWITCHES || links.length > MAX_LINKS) {
    throw new KeyError(
      path,
      `this makes ${switches.length} switches and ${links.length} links, and a lab holds at most ${MAX_SWITCHES} and ${MAX_LINKS}. Use a smaller topology.`,
    );
  }
}

function namedTopology(nameOrFile: string, directory: string): Topology {
  try {
    return resolveTopology(nameOrFile, directory);
  } catch (error) {
    throw error instanceof FileError ? new KeyError(['topology'], error.message) : error;
  }
}

function writtenTopology(written: z.output<typeof inline>): Topology {
  const switches: string[] = [];
  const introduce = (name: string, path: KeyPath) => {
    checkNewName(name, path);
    switches.push(name);
    return name;
  };
  written.switches?.forEach((name, index) => {
    const path = ['topology', 'switches', index];
    if (findIgnoringCase(name, switches)) throw new KeyError(path, `${name} is listed twice. Keep one of the two.`);
    introduce(name, path);
  });

  const links = written.links.map(([first, second], index): Link => {
    const path = ['topology', 'links', index];
    const end = (text: string) =>
      written.switches
        ? pickName(text, switches, 'switch', path)
        : (findIgnoringCase(text, switches) ?? introduce(text, path));
    const link = [end(first), end(second)] as const;
    if (link[0] === link[1]) throw new KeyError(path, `this link joins ${link[0]} to itself. Remove it.`);
    return link;
  });
  if (switches.length === 0)
    throw new KeyError(['topology', 'links'], 'there are no links. Add one, such as [S1, S2].');
  if (!written.switches) switches.sort(new Intl.Collator('en', { numeric: true }).compare);

  if (written.linkFacts && written.linkFacts.length !== links.length) {
    throw new KeyError(
      ['topology', 'linkFacts'],
      `this list has ${written.linkFacts.length} entries for ${links.length} links. Give each link one, {} if nothing is known.`,
    );
  }

  const labels = Object.entries(written.labels ?? {}).map(([name, label]) => [
    pickName(name, switches, 'switch', ['topology', 'labels', name]),
    label,
  ]);
  return {
    name: written.name ?? 'inline',
    switches,
    links,
    ...(written.labels && { labels: Object.fromEntries(labels) }),
    ...(written.ids && { ids: written.ids }),
    ...(written.linkFacts && { linkFacts: written.linkFacts }),
    ...(written.notes && { notes: written.notes }),
  };
}

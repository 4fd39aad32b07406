import { z } from 'zod';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { FileError } from '../../../topologies/file-error.js';
import { FACTS, type Link, type Topology } from '../../../topologies/graph.js';
import { findClash, MAX_PORT, readDatapathId, readIp, readMac } from '../../../topologies/identities.js';
import { MAX_HOSTS } from '../../../topologies/limits.js';
import { components } from '../../../topologies/traversal.js';
import { findIgnoringCase, KeyError, type KeyPath, listOf, pickName } from '../document/key-error.js';
import { MAX_LINKS, MAX_SWITCHES } from '../limits.js';
import { checkNewName, switchName } from '../switch-names.js';

const linkFacts = z.strictObject({
  delayMs: z.number().nonnegative().optional(),
  lengthKm: z.number().nonnegative().optional(),
  bitsPerSecond: z.number().positive().optional(),
  lossPercent: z.number().min(0).max(100).optional(),
});

/** Text that `read` takes, in the form that it gives back. */
function readBy(read: (text: string) => string | undefined, error: string) {
  return z
    .string({ error })
    .refine((text) => read(text) !== undefined, { error })
    .transform((text) => read(text) ?? text);
}

const port = z.int().min(1).max(MAX_PORT);

export const hostIdentity = {
  port: port.optional().describe("The switch's port."),
  ip: readBy(readIp, 'an IPv4 address such as 10.0.0.1/24').optional(),
  mac: readBy(readMac, "a unicast MAC address such as '00:00:00:00:00:01'").optional(),
};

const host = z.strictObject({ name: z.string().min(1), at: switchName, ...hostIdentity, link: linkFacts.optional() });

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
    .describe("Each link's delay, length, bandwidth and loss, in the order of the links."),
  unclearFacts: z
    .array(z.enum(FACTS))
    .optional()
    .describe('The properties of links whose values in the topology file could not be read.'),
  hosts: z.array(host).max(MAX_HOSTS).optional().describe("The hosts of the topology's file."),
  datapathIds: z
    .record(z.string(), readBy(readDatapathId, "up to 16 hexadecimal digits in quotes, such as '1a', and not 0"))
    .optional()
    .describe('By switch.'),
  ports: z
    .array(z.tuple([port, port], { error: 'a pair of port numbers, such as [1, 2]' }))
    .max(MAX_LINKS)
    .optional()
    .describe("The ports at each link's two ends, in the order of the links."),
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

  for (const [key, mend] of [
    ['linkFacts', ', {} if nothing is known'],
    ['ports', ''],
  ] as const) {
    const { length } = written[key] ?? links;
    if (length === links.length) continue;
    throw new KeyError(
      ['topology', key],
      `this list has ${length} entries for ${links.length} links. Give each link one${mend}.`,
    );
  }

  const known = new Set(switches);
  const pick = (name: string, ...path: KeyPath) =>
    known.has(name) ? name : pickName(name, switches, 'switch', ['topology', ...path]);
  const bySwitch = (key: 'labels' | 'datapathIds') =>
    Object.fromEntries(Object.entries(written[key] ?? {}).map(([name, value]) => [pick(name, key, name), value]));
  const hosts = written.hosts?.map((each, index) => ({ ...each, at: pick(each.at, 'hosts', index, 'at') }));
  const topology = {
    name: written.name ?? 'inline',
    switches,
    links,
    ...(written.labels && { labels: bySwitch('labels') }),
    ...(written.ids && { ids: written.ids }),
    ...(written.linkFacts && { linkFacts: written.linkFacts }),
    ...(written.unclearFacts && { unclearFacts: written.unclearFacts }),
    ...(hosts && { hosts }),
    ...(written.datapathIds && { datapathIds: bySwitch('datapathIds') }),
    ...(written.ports && { ports: written.ports }),
    ...(written.notes && { notes: written.notes }),
  };
  const clash = findClash(topology);
  if (clash) throw new KeyError(['topology', ...clash.path], `${clash.problem}.`);
  return topology;
}

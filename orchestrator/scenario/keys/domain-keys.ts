import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';
import { MAX_DOMAINS } from '../../../protocols/peering-ids.js';
import { schemeOf, schemes } from '../../../schemes/registry.js';
import { domainTree } from '../../../topologies/domain-tree.js';
import type { Topology } from '../../../topologies/graph.js';
import { components } from '../../../topologies/traversal.js';
import { findIgnoringCase, KeyError, type KeyPath, listOf, quote } from '../document/key-error.js';
import { MAX_SWITCHES } from '../limits.js';
import { pickLink, shownLink } from '../link-names.js';
import type { DomainSettings, PeeringSettings, Scenario } from '../scenario.js';
import { pickSwitch, shownName, switchName } from '../switch-names.js';
import { linkDocument, linkName, type WrittenLink } from './link-units.js';
import { checkSize } from './topology-key.js';

const TREE = 'domain-tree';
const TOO_MANY = `at most ${MAX_DOMAINS}: each domain takes one bit of a MAC address, and two of the 48 are reserved`;

const switches = z.array(switchName, { error: 'a list of switches, such as [S1, S2]' });

const domain = z.strictObject(
  {
    switches: switches.min(1),
    controller: switchName
      .optional()
      .describe('The switch that its controller attaches to. Default: the first in the list.'),
    trusted: z.boolean().default(true).describe('Whether the other domains are given its key.'),
  },
  { error: 'a domain, such as {switches: [S1, S2], controller: S1}' },
);

const latency = z.strictObject({
  link: linkName,
  latency: duration(0, 60_000),
});

const peering = z.strictObject({
  metric: z.enum(['hops', 'latency', 'bandwidth']).default('hops').describe('How routes between domains are ranked.'),
  latencies: z
    .array(latency)
    .default([])
    .describe('What border links cost under the metric latency. Default: their delay, or 1ms without one.'),
  keepalive: duration(10, 10_000).default(250).describe('The interval of keepalives on border links.'),
  mergeRules: z.boolean().default(true).describe('Lets channels that use the same ports share one masked rule.'),
  hosts: switches
    .max(MAX_SWITCHES)
    .default([])
    .describe("Switches that get an idle host, from which to test the channels' isolation."),
});

export const domainKeys = z.object({
  domains: z
    .record(z.string(), domain, { error: 'domains by name, such as {A: {switches: [S1, S2]}}' })
    .optional()
    .describe('Independent domains, each with its own controller.'),
  domainTree: z
    .strictObject({
      count: z.int().min(2).max(MAX_DOMAINS, { error: TOO_MANY }).default(10).describe('Domains.'),
      fanout: z.int().min(1).default(2).describe('The most children of a domain.'),
      size: z.int().min(1).max(MAX_SWITCHES).default(2).describe('Switches in each domain.'),
    })
    .optional()
    .describe(`The shape of "topology: ${TREE}".`),
  peering: peering.optional().describe("How the domains' controllers find and reach each other."),
});

type Written = z.output<typeof domainKeys>;

/** The topology and the domains of `topology: domain-tree`, or undefined for any other. */
export function readDomainTree(written: Written & { topology: unknown }) {
  if (typeof written.topology !== 'string' || !findIgnoringCase(written.topology, [TREE])) {
    if (written.domainTree)
      throw new KeyError(
        ['domainTree'],
        `domainTree has no effect without "topology: ${TREE}". Set that, or remove this key.`,
      );
    return undefined;
  }
  if (written.domains) throw new KeyError(['domains'], `${TREE} brings its own domains. Remove these.`);
  const { topology, domains } = domainTree(written.domainTree ?? domainKeys.shape.domainTree.unwrap().parse({}));
  checkSize(topology, ['domainTree']);
  const named = domains.map((switches, index) => [`D${index + 1}`, { switches, trusted: true }] as const);
  return { topology, domains: Object.fromEntries(named) };
}

/** With domains, `controllers` holds where the controller of each attaches. */
export function readDomains(written: Written, topology: Topology): DomainSettings & { controllers?: string[] } {
  const settings = written.peering ?? peering.parse({});
  if (!written.domains) {
    if (written.peering) throw new KeyError(['peering'], 'peering is between domains, and there are none. Add them.');
    return { domains: [], peering: readPeering(settings, topology, new Map()) };
  }
  const entries = Object.entries(written.domains);
  if (entries.length < 2)
    throw new KeyError(['domains'], 'there must be two domains or more. Add one, or remove the key.');
  if (entries.length > MAX_DOMAINS)
    throw new KeyError(['domains'], `${entries.length} domains are too many. There can be ${TOO_MANY}.`);

  const owners = new Map<string, string>();
  const read = entries.map(([name, entry]) => readDomain(name, entry, topology, owners));
  const left = topology.switches.filter((name) => !owners.has(name));
  if (left.length > 0)
    throw new KeyError(['domains'], `no domain has ${shownList(topology, left)}. Put every switch into one.`);
  return {
    domains: read.map(({ controller: _, ...rest }) => rest),
    controllers: read.map(({ controller }) => controller),
    peering: readPeering(settings, topology, owners),
  };
}

function readDomain(name: string, written: z.output<typeof domain>, topology: Topology, owners: Map<string, string>) {
  const path = ['domains', name];
  if (!/^\p{L}[\p{L}\p{N}_ -]{0,31}$/u.test(name)) {
    const rule = 'Use up to 32 letters, digits, spaces, "_" and "-", starting with a letter.';
    throw new KeyError(path, `${quote(name)} cannot name a domain. ${rule}`);
  }
  const namesake = findIgnoringCase(name, owners.values());
  if (namesake) throw new KeyError(path, `there is a domain ${namesake} already. Give this one another name.`);

  const members = written.switches.map((text, index) => {
    const at = [...path, 'switches', index];
    const member = pickSwitch(topology, text, at);
    if (owners.has(member))
      throw new KeyError(at, `${shownName(topology, member)} is in ${owners.get(member)} already. List it once.`);
    owners.set(member, name);
    return member;
  });
  const controller = pickSwitch(topology, written.controller ?? written.switches[0] ?? '', [...path, 'controller']);
  if (!members.includes(controller)) {
    throw new KeyError(
      [...path, 'controller'],
      `${shownName(topology, controller)} is not in ${name}. Choose from ${shownList(topology, members)}.`,
    );
  }
  const links = topology.links.filter((ends) => ends.every((end) => members.includes(end)));
  const apart = components({ switches: members, links }).filter((part) => !part.includes(controller));
  if (apart.length > 0) {
    throw new KeyError(
      [...path, 'switches'],
      `no link within ${name} leads from its controller to ${shownList(topology, apart.flat())}. Add one, or split the domain.`,
    );
  }
  return { name, switches: members, trusted: written.trusted, controller };
}

function shownList(topology: Topology, names: readonly string[]): string {
  return listOf(names.map((name) => shownName(topology, name)));
}

function readPeering(
  { metric, latencies, keepalive, mergeRules, hosts }: z.output<typeof peering>,
  topology: Topology,
  owners: ReadonlyMap<string, string>,
): PeeringSettings {
  const readBorder = (written: WrittenLink, path: KeyPath) => {
    const { named } = pickLink(topology, written, path);
    const [one, other] = named.link.map((end) => owners.get(end));
    if (one !== other) return named;
    throw new KeyError(
      path,
      `${shownLink(topology, named)} lies within ${one}, and only border links have a cost. Remove it.`,
    );
  };
  return {
    metric,
    latencies: latencies.map((entry, index) => ({
      ...readBorder(entry.link, ['peering', 'latencies', index, 'link']),
      latencyMs: entry.latency,
    })),
    keepaliveMs: keepalive,
    mergeRules,
    hosts: hosts.map((text, index) => pickSwitch(topology, text, ['peering', 'hosts', index])),
  };
}

/** Refuses what the rest of a scenario asks for and domains cannot do. */
export function checkDomains(scenario: Scenario, written: { controllers: unknown; leader?: unknown }): void {
  if (scenario.domains.length === 0) return;
  const own = 'each domain has one controller of its own';
  if (written.controllers !== 1 && String(written.controllers) !== String(scenario.controllers)) {
    throw new KeyError(['controllers'], `${own}. Remove this key, and place each with "controller" in its domain.`);
  }
  if (written.leader != null) throw new KeyError(['leader'], `${own}, so there is no election. Remove this key.`);
  if (!schemeOf(scenario).sharesNetwork) {
    const suited = [...schemes.values()].filter(({ sharesNetwork }) => sharesNetwork).map(({ name }) => name);
    throw new KeyError(
      ['scheme'],
      `${scenario.scheme} cannot run in domains: its switches pass on boot traffic before a controller manages them, ` +
        `so it would cross the borders. Use ${suited.join(' or ')}.`,
    );
  }
  if (scenario.hosts?.length) {
    throw new KeyError(['hosts'], 'data traffic is not routed between domains. List idle hosts under peering.hosts.');
  }
  if (scenario.traffic) throw new KeyError(['traffic'], 'data traffic is not routed between domains. Remove this key.');
  for (const [index, event] of scenario.events.entries()) {
    const changes = event.kind === 'together' ? event.changes : [event];
    if (changes.some((change) => 'controller' in change && change.controller === 'leader')) {
      throw new KeyError(['events', index], `${own}, and none leads the others. Name one, such as C1.`);
    }
  }
}

/** The keys as a scenario file would hold them. */
export function domainsDocument({ domains, controllers, peering }: Scenario) {
  if (domains.length === 0) return {};
  const { metric, latencies, keepaliveMs, mergeRules, hosts } = peering;
  return {
    domains: Object.fromEntries(
      domains.map(({ name, switches, trusted }, index) => [
        name,
        { switches, controller: controllers[index], trusted },
      ]),
    ),
    peering: {
      metric,
      latencies: latencies.map((each) => ({ link: linkDocument(each), latency: formatDuration(each.latencyMs) })),
      keepalive: formatDuration(keepaliveMs),
      mergeRules,
      hosts,
    },
  };
}

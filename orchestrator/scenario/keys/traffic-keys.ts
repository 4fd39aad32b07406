import { z } from 'zod';
import type { Resilience } from '../../../protocols/controller-config.js';
import { duration, formatDuration } from '../../../protocols/duration.js';
import type { Link, Topology } from '../../../topologies/graph.js';
import { KeyError } from '../document/key-error.js';
import { namedLinks, qualityFinder } from '../link-quality.js';
import type { DataPlaneSettings, LinkSettings, ScenarioHost, TrafficSettings } from '../scenario.js';
import { pickSwitch, shownName, switchName } from '../switch-names.js';

export type { DataPlaneSettings, LinkSettings, TrafficSettings };

/** Each host is a process of its own. */
const MAX_HOSTS = 64;
/** The kernel keeps 1024 ARP entries for all namespaces together. */
export const MAX_HOST_PAIRS = 500;
/** Each flow of a pair needs a socket at the receiver. */
const MAX_FLOWS_PER_PAIR = 1000;
const MAX_FLOWS = 20_000;
const DEFAULT_FLOWS = 240;
/** Two silent intervals end a session, which leaves 18 ms of the 50 for the switch to act and for the probes' error. */
const DEFAULT_BFD_MS = 16;

export const trafficKeys = z.object({
  traffic: z
    .strictObject(
      {
        hosts: z
          .array(switchName)
          .min(2)
          .optional()
          .describe("The switches whose hosts send. Default: all, or all that have one of the scenario's hosts."),
        flows: z
          .int()
          .min(1)
          .max(MAX_FLOWS)
          .optional()
          .describe('The number of flows. Default: one for each pair of hosts, up to 240.'),
        load: z.number().min(0).max(3).default(0).describe("The offered load, as a share of each link's bandwidth."),
        recovery: z
          .enum(['protection', 'restoration'])
          .optional()
          .describe('How flows survive failures. Default: protection if the control paths have it, else restoration.'),
      },
      { error: 'settings such as {load: 1.2, flows: 240}' },
    )
    .nullish()
    .describe('Hosts, and the flows between them.'),
  queuing: z.boolean().default(false).describe('Serves control traffic before data on every port.'),
  bfd: z
    .union([z.literal(false), duration(1, 1000)], { error: 'an interval from 1ms to 1s, or false' })
    .optional()
    .describe('The interval of BFD on every link. Default: 16ms if anything is protected, else false.'),
});

type Written = z.output<typeof trafficKeys>;

/** The links that take load: those with a bandwidth and a host at each end, and of parallel ones the first. */
export function loadedLinks(settings: LinkSettings, links: readonly Link[], hosts: readonly string[]) {
  const qualityOf = qualityFinder(settings);
  return namedLinks(links).flatMap(({ link: ends, cable = 1 }, index) => {
    const { bandwidth } = qualityOf({ link: ends });
    const isLoaded = cable === 1 && ends.every((end) => hosts.includes(end));
    return bandwidth !== null && isLoaded ? [{ index, ends, bandwidth }] : [];
  });
}

export function readDataPlane(
  written: Written,
  topology: Topology,
  links: LinkSettings,
  resilience: Resilience,
  hosts?: readonly ScenarioHost[],
): DataPlaneSettings {
  const traffic = written.traffic
    ? readTraffic(written.traffic, readSenders(written.traffic.hosts, topology, hosts), topology, links, resilience)
    : null;
  const isProtected = resilience.mode === 'protection' || traffic?.recovery === 'protection';
  const bfd = written.bfd ?? (isProtected && DEFAULT_BFD_MS);
  return { links, traffic, queuing: written.queuing, bfdIntervalMs: bfd === false ? null : Math.round(bfd) };
}

function readTraffic(
  written: NonNullable<Written['traffic']>,
  hosts: readonly string[],
  topology: Topology,
  links: LinkSettings,
  resilience: Resilience,
): TrafficSettings {
  const pairs = Math.min(MAX_HOST_PAIRS, hosts.length * (hosts.length - 1));
  const loaded = written.load > 0 ? 2 * loadedLinks(links, topology.links, hosts).length : 0;
  const flows = written.flows ?? Math.max(loaded, Math.min(pairs, DEFAULT_FLOWS));
  if (written.load > 0 && loaded === 0) {
    const mend = 'Add "links: {bandwidth: 1Mbit}", and put hosts on both ends of a link.';
    throw new KeyError(
      ['traffic', 'load'],
      `load is a share of a link's bandwidth, and no link has both a bandwidth and a host at each end. ${mend}`,
    );
  }
  if (loaded > MAX_HOST_PAIRS) {
    throw new KeyError(['traffic', 'load'], `at most ${MAX_HOST_PAIRS / 2} links can be loaded. List fewer hosts.`);
  }
  if (flows < loaded) {
    throw new KeyError(
      ['traffic', 'flows'],
      `loading ${loaded / 2} links both ways takes at least ${loaded} flows. Raise flows, or leave it out.`,
    );
  }
  if (flows > pairs * MAX_FLOWS_PER_PAIR) {
    const most = pairs * MAX_FLOWS_PER_PAIR;
    throw new KeyError(
      ['traffic', 'flows'],
      `${hosts.length} hosts can carry ${most} flows. Add hosts, or ask for fewer.`,
    );
  }
  const recovery = written.recovery ?? (resilience.mode === 'protection' ? 'protection' : 'restoration');
  return { hosts, flows, load: written.load, recovery };
}

function readSenders(
  written: readonly string[] | undefined,
  topology: Topology,
  declared: readonly ScenarioHost[] | undefined,
): readonly string[] {
  const path = written ? ['traffic', 'hosts'] : ['traffic'];
  const possible = declared ? [...new Set(declared.map(({ at }) => at))] : topology.switches;
  const hosts = written?.map((text, index) => pickSwitch(topology, text, [...path, index])) ?? possible;
  const bare = declared ? hosts.findIndex((name) => !possible.includes(name)) : -1;
  if (bare >= 0) {
    const name = shownName(topology, hosts[bare] ?? '');
    throw new KeyError([...path, bare], `none of the scenario's hosts is on ${name}. Add one, or leave ${name} out.`);
  }
  const again = hosts.findIndex((name, index) => hosts.indexOf(name) < index);
  if (again >= 0)
    throw new KeyError(
      [...path, again],
      `${shownName(topology, hosts[again] ?? '')} is named twice. A switch takes one host.`,
    );
  if (hosts.length < 2)
    throw new KeyError(
      path,
      `traffic needs hosts on two switches. ${declared ? 'Add one under "hosts"' : 'Choose a larger topology'}.`,
    );
  if (hosts.length > MAX_HOSTS) {
    throw new KeyError(
      path,
      `there can be ${MAX_HOSTS} hosts, not ${hosts.length}. List their switches under "hosts".`,
    );
  }
  return hosts;
}

/** The keys as a scenario file would hold them. */
export function dataPlaneDocument({ traffic, queuing, bfdIntervalMs }: DataPlaneSettings) {
  return {
    traffic,
    queuing,
    bfd: bfdIntervalMs !== null && formatDuration(bfdIntervalMs),
  };
}

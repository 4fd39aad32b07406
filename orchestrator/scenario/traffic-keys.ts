import { z } from 'zod';
import type { Resilience } from '../../protocols/controller-config.js';
import type { DataRecovery } from '../../protocols/data-plane.js';
import { duration, formatDuration } from '../../protocols/duration.js';
import type { Link, Topology } from '../../topologies/graph.js';
import { KeyError, type KeyPath } from './key-error.js';
import { pickSwitch, switchName } from './switch-names.js';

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

export interface LinkSettings {
  /** In bit/s, each way. Null leaves a link as fast as the host can carry it. */
  readonly bandwidth: number | null;
  /** `cable` picks one of several parallel links; without it, all of them are meant. */
  readonly each: readonly { readonly link: Link; readonly cable?: number; readonly bandwidth: number }[];
}

export interface TrafficSettings {
  /** The switches that H1, H2 and so on hang off. */
  readonly hosts: readonly string[];
  readonly flows: number;
  /** What is offered to each loaded link, each way, as a share of its bandwidth. */
  readonly load: number;
  readonly recovery: DataRecovery;
}

export interface DataPlaneSettings {
  readonly links: LinkSettings;
  readonly traffic: TrafficSettings | null;
  readonly queuing: boolean;
  readonly bfdIntervalMs: number | null;
}

const UNITS = { Gbit: 1e9, Mbit: 1e6, kbit: 1e3 } as const;
// "MB" and "Mb" are left out: people mean bytes by them as often as bits.
const BANDWIDTH = /^(\d+(?:\.\d+)?)\s*([kKmMgG])(?:[bB][iI][tT](?:\/[sS])?|bps|b\/s)$/;

function toBitsPerSecond(text: string): number {
  const [, amount, prefix = ''] = BANDWIDTH.exec(text) ?? [];
  const unit = Object.entries(UNITS).find(([name]) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  return Math.round(Number(amount) * (unit?.[1] ?? Number.NaN));
}

export function formatBandwidth(bitsPerSecond: number): string {
  const [name, size] = Object.entries(UNITS).find(([, size]) => bitsPerSecond >= size) ?? ['kbit', UNITS.kbit];
  return `${bitsPerSecond / size}${name}`;
}

const bandwidthError = 'a bandwidth with its unit, such as 500kbit, 10Mbit or 1Gbit';
const bandwidth = z
  .string({ error: bandwidthError })
  .trim()
  .regex(BANDWIDTH, { error: bandwidthError, abort: true })
  .refine((text) => toBitsPerSecond(text) >= 100e3, { error: 'at least 100kbit' })
  .refine((text) => toBitsPerSecond(text) <= 10e9, { error: 'at most 10Gbit' })
  .transform(toBitsPerSecond);

const oneLink = z.strictObject({
  link: z.tuple([switchName, switchName, z.int().min(1).optional()], { error: 'two switches, such as [S2, S3]' }),
  bandwidth,
});

export const trafficKeys = z.object({
  links: z
    .strictObject(
      {
        bandwidth: bandwidth.nullish().describe('Of every link between two switches, each way.'),
        each: z.array(oneLink).default([]).describe('Links with a bandwidth of their own.'),
      },
      { error: 'settings such as {bandwidth: 10Mbit}' },
    )
    .prefault({})
    .describe("The links' capacity. Default: unlimited."),
  traffic: z
    .strictObject(
      {
        hosts: z.array(switchName).min(2).optional().describe('The switches with a host. Default: all.'),
        flows: z.int().min(1).max(MAX_FLOWS).optional().describe('Default: one for each pair of hosts, up to 240.'),
        load: z.number().min(0).max(3).default(0).describe("The share of each link's bandwidth that is offered."),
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

const joins = (link: Link, [one, other]: Link) => link.includes(one) && link.includes(other) && one !== other;

/** The bandwidth of one of `links`, which may hold more than the scenario began with. */
export function bandwidthOf({ bandwidth, each }: LinkSettings, links: readonly Link[], index: number): number | null {
  const ends = links[index];
  if (!ends) return null;
  const number = links.slice(0, index + 1).filter((link) => joins(link, ends)).length;
  return each.findLast(({ link, cable = number }) => joins(link, ends) && cable === number)?.bandwidth ?? bandwidth;
}

/** The links that take load: those with a bandwidth and a host at each end, and of parallel ones the first. */
export function loadedLinks(settings: LinkSettings, links: readonly Link[], hosts: readonly string[]) {
  return links.flatMap((ends, index) => {
    const bandwidth = bandwidthOf(settings, links, index);
    const isLoaded = ends.every((end) => hosts.includes(end)) && links.findIndex((link) => joins(link, ends)) === index;
    return bandwidth !== null && isLoaded ? [{ index, ends, bandwidth }] : [];
  });
}

export function readDataPlane(written: Written, topology: Topology, resilience: Resilience): DataPlaneSettings {
  const links = {
    bandwidth: written.links.bandwidth ?? null,
    each: written.links.each.map((entry, index) => readLink(entry, topology, ['links', 'each', index, 'link'])),
  };
  const traffic = written.traffic ? readTraffic(written.traffic, topology, links, resilience) : null;
  const isProtected = resilience.mode === 'protection' || traffic?.recovery === 'protection';
  const bfd = written.bfd ?? (isProtected && DEFAULT_BFD_MS);
  return { links, traffic, queuing: written.queuing, bfdIntervalMs: bfd === false ? null : Math.round(bfd) };
}

function readLink(
  { link: [one, other, cable], bandwidth }: z.output<typeof oneLink>,
  topology: Topology,
  path: KeyPath,
) {
  const link: Link = [pickSwitch(topology, one, path), pickSwitch(topology, other, path)];
  const cables = topology.links.filter((each) => joins(each, link)).length;
  if (cables === 0) throw new KeyError(path, `no link joins ${link.join(' and ')}. Name two neighbours.`);
  if ((cable ?? 1) > cables) {
    throw new KeyError(
      path,
      `${link.join(' and ')} have no cable ${cable}. Cables count from 1, and they have ${cables}.`,
    );
  }
  return cable === undefined ? { link, bandwidth } : { link, cable, bandwidth };
}

function readTraffic(
  written: NonNullable<Written['traffic']>,
  topology: Topology,
  links: LinkSettings,
  resilience: Resilience,
): TrafficSettings {
  const hosts = readHosts(written.hosts, topology);
  const pairs = Math.min(MAX_HOST_PAIRS, hosts.length * (hosts.length - 1));
  const loaded = written.load > 0 ? 2 * loadedLinks(links, topology.links, hosts).length : 0;
  const flows = written.flows ?? Math.max(loaded, Math.min(pairs, DEFAULT_FLOWS));
  if (written.load > 0 && loaded === 0) {
    const mend = 'Add "links: {bandwidth: 1Mbit}", and put hosts on both ends of a link.';
    throw new KeyError(['traffic', 'load'], `load is a share of a link's bandwidth, and no link can take it. ${mend}`);
  }
  if (loaded > MAX_HOST_PAIRS) {
    throw new KeyError(['traffic', 'load'], `at most ${MAX_HOST_PAIRS / 2} links can be loaded. List fewer hosts.`);
  }
  if (flows < loaded) {
    throw new KeyError(['traffic', 'flows'], `loading ${loaded / 2} links both ways takes at least ${loaded} flows.`);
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

function readHosts(written: readonly string[] | undefined, topology: Topology): readonly string[] {
  const path = written ? ['traffic', 'hosts'] : ['traffic'];
  const hosts = written?.map((text, index) => pickSwitch(topology, text, [...path, index])) ?? topology.switches;
  const again = hosts.findIndex((name, index) => hosts.indexOf(name) < index);
  if (again >= 0) throw new KeyError([...path, again], `${hosts[again]} is named twice. A switch takes one host.`);
  if (hosts.length < 2)
    throw new KeyError(path, 'traffic needs two switches to put hosts on. Choose a larger topology.');
  if (hosts.length > MAX_HOSTS) {
    throw new KeyError(
      path,
      `there can be ${MAX_HOSTS} hosts, not ${hosts.length}. List their switches under "hosts".`,
    );
  }
  return hosts;
}

/** The keys as a scenario file would hold them. */
export function dataPlaneDocument({ links, traffic, queuing, bfdIntervalMs }: DataPlaneSettings) {
  return {
    links: {
      bandwidth: links.bandwidth === null ? null : formatBandwidth(links.bandwidth),
      each: links.each.map(({ link, cable, bandwidth }) => ({
        link: cable === undefined ? link : [...link, cable],
        bandwidth: formatBandwidth(bandwidth),
      })),
    },
    traffic,
    queuing,
    bfd: bfdIntervalMs !== null && formatDuration(bfdIntervalMs),
  };
}

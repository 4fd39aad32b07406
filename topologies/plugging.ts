import { type Cable, known } from './cables.js';
import { FileError, firstFew, quoted } from './file-error.js';
import type { Host, Link, Topology } from './graph.js';
import { findClash, MAX_PORT, readDatapathId, readIp, readMac, readPort } from './identities.js';
import { MAX_HOSTS, tooMany } from './limits.js';
import { components } from './traversal.js';

/** A node that is no switch, in its source's own terms. */
export interface DraftHost {
  readonly id: string;
  /** Default: the id. */
  readonly name?: string;
  readonly ip?: string;
  readonly mac?: string;
  readonly line?: number;
  /** It is no host either, and its reader has said so. It is listed because links end at it. */
  readonly isDropped?: boolean;
}

/** Each node with the name by which the cables know it. */
interface Wiring {
  readonly switches: ReadonlyMap<{ readonly datapathId?: string; readonly line?: number }, string>;
  readonly labels: Readonly<Record<string, string>>;
  readonly hosts: ReadonlyMap<DraftHost, string>;
  readonly cables: readonly Cable[];
}

type Plugged = Pick<Topology, 'hosts' | 'datapathIds' | 'ports'> & { readonly cables: Cable[] };

/** Parts the cables between switches from those of hosts, and settles every datapath id, port and address. */
export function plugIn(wiring: Wiring, notes: string[], file: string): Plugged {
  const { labels } = wiring;
  const switches = [...wiring.switches.values()];
  const isSwitch = new Set(switches);
  const cables = wiring.cables.filter(({ link }) => link.every((end) => isSwitch.has(end)));
  const read = valueReader(notes);
  const portsOf = numberPorts(wiring.cables, isSwitch, (text) => read(readPort, text, PORT));
  const placed = placeHosts(wiring, isSwitch, notes);
  if (placed.length > MAX_HOSTS) throw tooMany(file, 'hosts', MAX_HOSTS);

  const hosts = placed.map(({ host, cable, end }): Host => {
    const link = known(cable.facts);
    const details = {
      port: portsOf?.get(cable)?.[end],
      ip: read(readIp, host.ip, IP),
      mac: read(readMac, host.mac, MAC),
      link: Object.keys(link).length > 0 ? link : undefined,
    };
    const given = Object.entries(details).filter(([, value]) => value !== undefined);
    return { name: host.name ?? host.id, at: cable.link[end], ...Object.fromEntries(given) };
  });
  const ids = [...wiring.switches].flatMap(([{ datapathId }, name]) => {
    const id = read(readDatapathId, datapathId, DATAPATH_ID);
    return id ? [[name, id] as const] : [];
  });
  const ports = cables.map((cable) => portsOf?.get(cable)).filter((pair) => pair !== undefined);
  const plugged = {
    ...(hosts.length > 0 && { hosts }),
    ...(ids.length > 0 && { datapathIds: Object.fromEntries(ids) }),
    ...(ports.length > 0 && { ports }),
  };

  const clash = findClash({ name: file, switches, links: cables.map(({ link }) => link), labels, ...plugged });
  if (!clash) return { cables, ...plugged };
  const [kind, key] = clash.path;
  const ofHost = clash.isPort ? placed[Number(key)]?.cable : placed[Number(key)]?.host;
  const ofSwitch = [...wiring.switches].find(([, name]) => name === key)?.[0];
  throw new FileError(
    file,
    clash.problem,
    { hosts: ofHost, ports: cables[Number(key)], datapathIds: ofSwitch }[kind]?.line,
  );
}

const PORT = `port number from 1 to ${MAX_PORT.toLocaleString('en')}`;
const IP = 'IPv4 address such as 10.0.0.1/24';
const MAC = 'unicast MAC address such as 00:00:00:00:00:01';
const DATAPATH_ID = 'datapath id of up to 16 hexadecimal digits, above 0';

/** Leaves out a value that cannot be kept, and notes the first of each kind. */
function valueReader(notes: string[]) {
  const noted = new Set<string>();
  return <Value>(parse: (text: string) => Value | undefined, text: string | undefined, kind: string) => {
    const value = text?.trim() ? parse(text) : undefined;
    if (text?.trim() && value === undefined && !noted.has(kind)) {
      noted.add(kind);
      notes.push(`Ignored what is no ${kind}, first ${quoted(text)}.`);
    }
    return value;
  };
}

/** Undefined if no switch's port is given. Else an end without one gets the lowest that its switch has free. */
function numberPorts(
  cables: readonly Cable[],
  isSwitch: ReadonlySet<string>,
  parse: (text?: string) => number | undefined,
): Map<Cable, readonly [number, number]> | undefined {
  const given = cables.map(({ link, ports }) =>
    link.map((end, at) => (isSwitch.has(end) ? parse(ports[at]) : undefined)),
  );
  if (!given.flat().some(Boolean)) return undefined;
  const taken = new Set(cables.flatMap(({ link }, index) => link.map((end, at) => `${end}:${given[index]?.[at]}`)));
  const lastFilled = new Map<string, number>();
  const free = (name: string) => {
    let port = (lastFilled.get(name) ?? 0) + 1;
    while (taken.has(`${name}:${port}`)) port++;
    lastFilled.set(name, port);
    return port;
  };
  return new Map(
    cables.map((cable, index) => {
      const [first = free(cable.link[0]), second = free(cable.link[1])] = given[index] ?? [];
      return [cable, [first, second]];
    }),
  );
}

/** The hosts that have one cable, to a switch, with the end of it where that is. Notes what becomes of the others. */
function placeHosts({ hosts, cables }: Wiring, isSwitch: ReadonlySet<string>, notes: string[]) {
  const cablesOf = new Map([...hosts.values()].map((key): [string, Cable[]] => [key, []]));
  for (const cable of cables) for (const end of cable.link) cablesOf.get(end)?.push(cable);

  const placed: { host: DraftHost; cable: Cable; end: 0 | 1 }[] = [];
  const unplaced: string[] = [];
  const joining: string[] = [];
  for (const [host, key] of hosts) {
    const [cable, second] = cablesOf.get(key) ?? [];
    const end = cable?.link[0] === key ? 1 : 0;
    if (second) joining.push(host.name ?? host.id);
    if (host.isDropped) continue;
    if (cable && !second && isSwitch.has(cable.link[end])) placed.push({ host, cable, end });
    else unplaced.push(host.name ?? host.id);
  }
  if (unplaced.length > 0) {
    notes.push(`Dropped ${firstFew(unplaced)}: a host is kept only if it has one cable, and that leads to a switch.`);
  }
  if (joining.length === 0) return placed;

  const links = cables.map(({ link }): Link => link);
  const before = components({ switches: [...isSwitch, ...hosts.values()], links });
  const after = components({
    switches: [...isSwitch],
    links: links.filter((link) => link.every((end) => isSwitch.has(end))),
  });
  if (after.length > before.filter((part) => part.some((name) => isSwitch.has(name))).length) {
    notes.push(
      `Dropping ${firstFew(joining)} has split the network into ${after.length} parts, so no scenario can run on it. ` +
        'Use a switch in the place of a router, or link the switches directly.',
    );
  }
  return placed;
}

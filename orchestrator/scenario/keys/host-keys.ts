import { z } from 'zod';
import { ipToNumber, numberToIp } from '../../../protocols/addresses.js';
import type { Host, Topology } from '../../../topologies/graph.js';
import { findClash } from '../../../topologies/identities.js';
import type { LinkQuality } from '../change.js';
import { KeyError, type KeyPath, quote } from '../document/key-error.js';
import { CONTROL_SUBNET, numberedHosts, USUAL_HOST_SUBNET, usualHostMac } from '../hosts.js';
import type { Scenario, ScenarioHost } from '../scenario.js';
import { pickSwitch, switchName } from '../switch-names.js';
import { bandwidthOr, impairmentKeys, qualityDocument, readImpairment } from './link-units.js';
import { BANDWIDTH, DELAY, type FileWords, isExperiment, LOSS } from './links-from-file.js';
import { hostIdentity } from './topology-key.js';

/** Each is a node with a shell of its own. */
const MAX_HOSTS = 1024;

const host = z.strictObject(
  {
    at: switchName.describe('The switch that its cable leads to.'),
    ...hostIdentity,
    bandwidth: bandwidthOr('unlimited').optional().describe("The bandwidth of the host's cable, each way."),
    delay: impairmentKeys.delay,
    loss: impairmentKeys.loss,
  },
  { error: 'a host such as {at: S1, ip: 10.0.0.5/24}' },
);

export const hostsKey = z
  .union([z.literal('file'), z.array(switchName), z.record(z.string(), host)], {
    error: 'a list of switches such as [S1, S3], hosts by name such as {web: {at: S1}}, or file',
  })
  .optional()
  .describe(
    'A list of the switches that H1, H2 and so on attach to; or hosts by name; or "file" for the hosts in the topology file.',
  );

type Written = z.output<typeof hostsKey>;

/** A host whose addresses may still be open, and where the scenario asks for it. */
type Wanted = Omit<Host, 'link'> & { readonly link: Partial<LinkQuality>; readonly path: KeyPath };

interface Setting {
  readonly topology: Topology;
  readonly links: FileWords;
  readonly controllers: readonly string[];
  /** Another key, such as `traffic`, would place hosts of its own. */
  readonly hasOthers: boolean;
}

/** Undefined where the scenario leaves its hosts to other keys. */
export function readHosts(written: Written, setting: Setting): ScenarioHost[] | undefined {
  const { topology, hasOthers } = setting;
  if (written === undefined && (hasOthers || !topology.hosts?.length || !isExperiment(topology))) return undefined;
  const isFromFile = written === undefined || written === 'file';
  const wanted = isFromFile ? ofFile(setting, [written ? 'hosts' : 'topology']) : asWritten(written, topology);
  try {
    return complete(wanted, setting);
  } catch (error) {
    if (!(error instanceof KeyError) || !isFromFile) throw error;
    const mend = 'Or list hosts of your own under "hosts", or none as [].';
    throw new KeyError(error.path, `in ${topology.name}, ${error.message} ${mend}`);
  }
}

function asWritten(written: Exclude<Written, 'file' | undefined>, topology: Topology): Wanted[] {
  if (Array.isArray(written)) {
    const switches = written.map((text, index) => pickSwitch(topology, text, ['hosts', index]));
    return numberedHosts(switches).map(({ name, at }, index) => ({ name, at, link: {}, path: ['hosts', index] }));
  }
  return Object.entries(written).map(([name, { at, port, ip, mac, bandwidth, ...impairment }]) => ({
    name,
    at: pickSwitch(topology, at, ['hosts', name, 'at']),
    port,
    ip,
    mac,
    link: {
      ...(bandwidth !== undefined && { bandwidth: bandwidth === 'unlimited' ? null : bandwidth }),
      ...readImpairment(impairment),
    },
    path: ['hosts', name],
  }));
}

/** A host's cable takes from the file what the links between switches take from it. */
function ofFile({ topology, links }: Setting, path: KeyPath): Wanted[] {
  if (!topology.hosts?.length) {
    throw new KeyError(path, `${topology.name} has no hosts. List their switches instead, as in "hosts: [S1, S2]".`);
  }
  const asked = [
    ...(links.delay === 'distance' ? [DELAY] : []),
    ...(links.bandwidth === 'file' ? [BANDWIDTH] : []),
    ...(links.loss === 'file' ? [LOSS] : []),
  ];
  return topology.hosts.map(({ link: facts = {}, ...rest }) => {
    const values = asked.flatMap(({ quality, read }) => {
      const value = read(facts);
      if (typeof value !== 'string') return value === undefined ? [] : [[quality, value]];
      throw new KeyError(path, `${topology.name} gives the cable of ${rest.name} ${value}. Change it there.`);
    });
    return { ...rest, link: Object.fromEntries(values), path };
  });
}

function complete(wanted: readonly Wanted[], { topology, controllers }: Setting): ScenarioHost[] {
  const excess = wanted[MAX_HOSTS];
  if (excess) throw new KeyError(excess.path, `there are ${wanted.length} hosts. Keep at most ${MAX_HOSTS}.`);
  const nodes = new Set([...topology.switches, ...controllers]);
  for (const each of wanted) checkHost(each, nodes);
  const clash = findClash({ ...topology, hosts: wanted.map(({ link: _, ...rest }) => rest) });
  if (clash) throw new KeyError(wanted[Number(clash.path[1])]?.path ?? ['hosts'], `${clash.problem}.`);

  const nextAddress = freeAddresses(wanted);
  const macs = new Set(wanted.map(({ mac }) => mac));
  return wanted.map(({ name, at, port, ip, mac, link, path }, index) => {
    let number = index + 1;
    while (macs.has(usualHostMac(number))) number += wanted.length;
    const address = ip ?? nextAddress(name, path);
    return { name, at, ...(port !== undefined && { port }), address, mac: mac ?? usualHostMac(number), link };
  });
}

function checkHost({ name, ip, mac, path }: Wanted, nodes: ReadonlySet<string>): void {
  const refuse = (key: string, message: string) => {
    throw new KeyError(path.length > 1 ? [...path, key] : path, message);
  };
  // It also names a log and a container, and goes into /etc/hosts.
  if (!/^[a-z][\w.-]{0,31}$/i.test(name) || /^localhost$/i.test(name)) {
    const rule = 'Use up to 32 ASCII letters, digits, "_", "." and "-", starting with a letter, and not localhost.';
    throw new KeyError(path, `${quote(name)} cannot name a host. ${rule}`);
  }
  if (nodes.has(name)) throw new KeyError(path, `${name} is the name of a switch or a controller. Rename the host.`);
  if (ip && isReserved(ipToNumber(ip.replace(/\/.*/, '')))) {
    const { network, prefixLength } = CONTROL_SUBNET;
    const kept = `${network}/${prefixLength} is kept for control traffic, and a host cannot have a loopback or multicast address`;
    refuse('ip', `${name} cannot have the address ${ip}: ${kept}. Give it one such as 10.0.0.5/24.`);
  }
  if (mac && /^02:[0c]0:00:00:/.test(mac)) {
    refuse('mac', `${name} cannot have ${mac}: switches and controllers have such MAC addresses. Give it another.`);
  }
}

function isReserved(ip: number): boolean {
  const first = ip >>> 24;
  const isControl = (ip ^ ipToNumber(CONTROL_SUBNET.network)) >>> (32 - CONTROL_SUBNET.prefixLength) === 0;
  return isControl || first === 0 || first === 127 || first >= 224;
}

/** Hosts without an address join the subnet of the first that has one, so that they can reach it. */
function freeAddresses(wanted: readonly Wanted[]): (name: string, path: KeyPath) => string {
  const given = wanted.flatMap(({ ip }) => (ip ? [ip.split('/')] : []));
  const [first = USUAL_HOST_SUBNET.network, length = USUAL_HOST_SUBNET.prefixLength] = given[0] ?? [];
  const taken = new Set(given.map(([ip]) => ip));
  const size = 2 ** (32 - Number(length));
  const network = ipToNumber(first) - (ipToNumber(first) % size);
  let last = network;
  return (name, path) => {
    do last++;
    while (taken.has(numberToIp(last)));
    if (last < network + size - 1 && !isReserved(last)) return `${numberToIp(last)}/${length}`;
    throw new KeyError(path, `${numberToIp(network)}/${length} has no address left for ${name}. Give it an "ip".`);
  };
}

/** The key as a scenario file would hold it. */
export function hostsDocument({ hosts }: Scenario) {
  const entries = hosts?.map(({ name, address, link, ...rest }) => [
    name,
    { ...rest, ip: address, ...qualityDocument(link) },
  ]);
  return entries && { hosts: Object.fromEntries(entries) };
}

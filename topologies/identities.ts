import { isIPv4 } from 'node:net';
import type { Topology } from './graph.js';

/** Open vSwitch keeps the numbers above for itself. */
export const MAX_PORT = 0xfeff;

/** As 16 hexadecimal digits; undefined if it is none, or 0, which Open vSwitch does not take. */
export function readDatapathId(text: string): string | undefined {
  const digits = text.trim().replace(/^0x|:/gi, '');
  return /^[\da-f]{1,16}$/i.test(digits) && /[^0]/.test(digits) ? digits.toLowerCase().padStart(16, '0') : undefined;
}

export function shownDatapathId(id: string): string {
  return `0x${id.replace(/^0+/, '')}`;
}

export function readPort(text: string): number | undefined {
  return /^\s*\d+\s*$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_PORT ? Number(text) : undefined;
}

/** With its prefix length, which is 8 where none is given, as in Mininet. */
export function readIp(text: string): string | undefined {
  const [, address = '', length = '8'] = /^([\d.]+)(?:\/(\d\d?))?$/.exec(text.trim()) ?? [];
  return isIPv4(address) && address !== '0.0.0.0' && Number(length) <= 32 ? `${address}/${Number(length)}` : undefined;
}

/** In lower case, with colons; undefined unless an interface can have it. */
export function readMac(text: string): string | undefined {
  const plain = text.trim().toLowerCase();
  const bytes = /^[\da-f]{12}$/.test(plain) ? (plain.match(/../g) ?? []) : plain.split(/[:-]/);
  if (bytes.length !== 6 || !bytes.every((byte) => /^[\da-f]{1,2}$/.test(byte))) return undefined;
  const mac = bytes.map((byte) => byte.padStart(2, '0')).join(':');
  return /^.[02468ace]/.test(mac) && /[^0:]/.test(mac) ? mac : undefined;
}

/** Something that two nodes or cables have, and only one may. */
export interface Clash {
  /** Where the topology has the second of the two. */
  readonly path: readonly ['datapathIds', string] | readonly ['hosts' | 'ports', number];
  readonly problem: string;
  readonly isPort: boolean;
}

/** The first datapath id, host name, address or port that is given twice. */
export function findClash({ links, labels, datapathIds = {}, ports = [], hosts = [] }: Topology): Clash | undefined {
  const shown = (name: string) => labels?.[name] ?? name;
  const claims: { key: string; what: string; owner: string; path: Clash['path'] }[] = [];
  const claim = (what: string, owner: string, path: Clash['path'], key = what) =>
    claims.push({ key, what, owner, path });
  // Two switches may share a label, so that does not tell their ports apart.
  const claimPort = (name: string, port: number, owner: string, path: Clash['path']) =>
    claim(`port ${port} of ${shown(name)}`, owner, path, `${name}:${port}`);

  for (const [name, id] of Object.entries(datapathIds)) {
    claim(`the datapath id ${shownDatapathId(id)}`, shown(name), ['datapathIds', name]);
  }
  for (const [index, link] of links.entries()) {
    for (const [end, name] of link.entries()) {
      const port = ports[index]?.[end];
      if (port) claimPort(name, port, `the link ${link.map(shown).join('-')}`, ['ports', index]);
    }
  }
  for (const [index, { name, at, port, ip, mac }] of hosts.entries()) {
    const path = ['hosts', index] as const;
    claim(`the name ${name.toLowerCase()}`, name, path);
    if (ip) claim(`the address ${ip.replace(/\/.*/, '')}`, name, path);
    if (mac) claim(`the MAC address ${mac}`, name, path);
    if (port) claimPort(at, port, name, path);
  }

  const owners = new Map<string, string>();
  for (const { key, what, owner, path } of claims) {
    const earlier = owners.get(key);
    if (earlier !== undefined) {
      return { path, problem: `${earlier} and ${owner} both have ${what}. Give each its own`, isPort: key !== what };
    }
    owners.set(key, owner);
  }
  return undefined;
}

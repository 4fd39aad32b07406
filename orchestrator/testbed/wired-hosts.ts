import type { Cable, CableEnd } from '../lab/lab.js';
import type { HostResult } from '../results/result.js';
import type { LinkQuality } from '../scenario/change.js';
import type { ScenarioHost } from '../scenario/scenario.js';

export interface WiredHost {
  readonly name: string;
  readonly ip: string;
  /** With its prefix length. */
  readonly address: string;
  readonly mac: string;
  readonly switch: string;
  /** The switch's. */
  readonly port: number;
  /** Of its cable. */
  readonly quality: LinkQuality;
}

export function wiredHost({ name, address, mac, link }: ScenarioHost, { node, port }: CableEnd): WiredHost {
  const quality = { bandwidth: null, delayMs: 0, jitterMs: 0, loss: 0, ...link };
  return { name, ip: address.replace(/\/.*/, ''), address, mac, switch: node, port, quality };
}

export const cableOf = (host: WiredHost): Cable => [
  { node: host.name, port: 0 },
  { node: host.switch, port: host.port },
];

export const describeHost = ({ name, switch: at, port, ip, mac }: WiredHost): HostResult => ({
  name,
  switch: at,
  port,
  ip,
  mac,
});

/** The text of /etc/hosts, by which they know each other. */
export function hostsFile(hosts: readonly WiredHost[]): string {
  return ['127.0.0.1 localhost', ...hosts.map(({ ip, name }) => `${ip} ${name}`), ''].join('\n');
}

import { numberedHosts } from '../../scenario/hosts.js';
import { wiredHost } from '../../testbed/wired-hosts.js';

export const hostsOn = (switches: readonly string[]) =>
  numberedHosts(switches).map((host) => wiredHost(host, { node: host.at, port: 1 }));

/** The TCP ports of the control plane, as in Sakic's tables. */
export const ControlPort = { ssh: 22, raft: 2550, openflow: 6633 } as const;

/** The address that controllers ask for to show where they are attached. No node ever holds it. */
export const PROBE_IP = '10.10.255.254';

/** A switch is known by the MAC address of its bridge. */
export interface SwitchPort {
  readonly switch: string;
  readonly port: number;
}

export interface DiscoveredLink {
  readonly a: SwitchPort;
  readonly b: SwitchPort;
}

/** The control paths between a switch or a controller and a controller. */
export interface Route {
  readonly from: string;
  readonly to: string;
  /** Each path as indexes into the discovered links, starting at `from`. */
  readonly paths: readonly (readonly number[])[];
  readonly disjoint: 'switches' | 'links' | 'partly';
}

/** The working path from one host to another, which go by their IP addresses. */
export interface DataRoute {
  readonly from: string;
  readonly to: string;
  readonly path: readonly number[];
}

export const portKey = (end: SwitchPort): string => `${end.switch}/${end.port}`;

/** The same text from either end. */
export const linkKey = (link: DiscoveredLink): string => [portKey(link.a), portKey(link.b)].sort().join(' ');

import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../../protocols/addresses.js';
import type { Scenario, ScenarioHost } from './scenario.js';

/** Switches and controllers have their addresses here, so no host may. */
export const CONTROL_SUBNET = { network: '10.10.0.0', prefixLength: 16 } as const;
/** For hosts whose addresses nobody has chosen. */
export const USUAL_HOST_SUBNET = { network: '10.20.0.0', prefixLength: 16 } as const;

/** A command such as iperf sends as fast as it may. Without a limit, its figure would be the lab's and not the network's. */
const CABLE_FOR_COMMANDS = 100e6;

export const usualHostMac = (number: number): string => numberToMac(macToNumber('02:d0:00:00:00:00') + number);

/** H1, H2 and so on, on these switches. */
export function numberedHosts(switches: readonly string[]): ScenarioHost[] {
  const { network, prefixLength } = USUAL_HOST_SUBNET;
  return switches.map((at, index) => ({
    name: `H${index + 1}`,
    at,
    address: `${numberToIp(ipToNumber(network) + index + 1)}/${prefixLength}`,
    mac: usualHostMac(index + 1),
    link: {},
  }));
}

type Hosting = Pick<Scenario, 'hosts' | 'traffic' | 'peering' | 'events' | 'links'>;

const declaredHosts = ({ hosts, traffic, peering }: Hosting) => hosts ?? numberedHosts(traffic?.hosts ?? peering.hosts);

/** The bandwidth that hosts' cables get for want of one of their own, if any does. It is never below a link's. */
export function assumedBandwidth(scenario: Hosting): number | undefined {
  const { events, links } = scenario;
  const isLacking = declaredHosts(scenario).some(({ link }) => link.bandwidth === undefined);
  if (!isLacking || !events.some(({ kind }) => kind === 'run')) return undefined;
  return Math.max(CABLE_FOR_COMMANDS, ...[links, ...links.each].map(({ bandwidth }) => bandwidth ?? 0));
}

/** Every host of a scenario's lab, whichever key asks for it. */
export function hostsOf(scenario: Hosting): ScenarioHost[] {
  const bandwidth = assumedBandwidth(scenario) ?? null;
  return declaredHosts(scenario).map((host) => ({ ...host, link: { bandwidth, ...host.link } }));
}

import type { SwitchPort } from '../../../protocols/control-plane.js';
import { IpProtocol, type Ipv4Packet } from '../../../protocols/ipv4.js';
import type { Match } from '../../../protocols/openflow/rule.js';
import { Traffic } from '../../../schemes/rules/traffic-classes.js';

export interface Host {
  readonly ip: string;
  readonly mac: string;
  readonly at: SwitchPort;
}

/** What one host sends to another with one protocol, and for TCP and UDP to one port. */
export interface Flow {
  readonly source: string;
  readonly destination: string;
  readonly protocol: number;
  readonly port?: number;
}

export function flowOf({ source, destination, protocol, payload }: Ipv4Packet): Flow {
  const hasPort = (protocol === IpProtocol.tcp || protocol === IpProtocol.udp) && payload.length >= 4;
  return { source, destination, protocol, port: hasPort ? payload.readUInt16BE(2) : undefined };
}

export const flowKey = ({ source, destination, protocol, port }: Flow): string =>
  `${source}>${destination} ${protocol}/${port ?? ''}`;

export function matchOf({ source, destination, protocol, port }: Flow): Match {
  const ports = protocol === IpProtocol.tcp ? { tcpDst: port } : { udpDst: port };
  return { ...Traffic.ip, ipSrc: source, ipDst: destination, ipProto: protocol, ...ports };
}

// A probe is a TCP ACK that belongs to no connection. The target's kernel answers it at once with a RST whose sequence
// number is the probe's acknowledgement number. Both match the control rules, and neither is ever retransmitted.
import { decodeEthernet, EtherType, encodeEthernet } from '../../protocols/ethernet.js';
import { decodeIpv4, encodeIpv4, IpProtocol } from '../../protocols/ipv4.js';
import { decodeTcp, encodeTcp, TcpFlag } from '../../protocols/tcp.js';

export interface ProbePair {
  readonly name: string;
  readonly source: {
    readonly node: string;
    readonly mac: string;
    readonly ip: string;
    /** Where the source's frames enter the network: a switch's own LOCAL port, or the port a controller is wired to. */
    readonly entry: { readonly switch: string; readonly inPort: number };
  };
  readonly target: { readonly mac: string; readonly ip: string; readonly tcpPort: number };
}

/** A pair, and the source port that tells its probes from all others. */
export interface ProbeFlow extends ProbePair {
  readonly sourcePort: number;
}

/** Above Linux's ephemeral ports, so that no probe lands in a real connection. */
export const PROBE_PORTS = { first: 61000, last: 65535 } as const;

export function encodeProbe({ source, target, sourcePort }: ProbeFlow, number: number): Buffer {
  const addresses = { source: source.ip, destination: target.ip };
  const header = {
    sourcePort,
    destinationPort: target.tcpPort,
    sequence: 0,
    acknowledgement: number,
    flags: TcpFlag.ack,
  };
  const payload = encodeIpv4({
    ...addresses,
    protocol: IpProtocol.tcp,
    ttl: 255,
    payload: encodeTcp(header, addresses),
  });
  return encodeEthernet({ destination: target.mac, source: source.mac, etherType: EtherType.ipv4, payload });
}

/** The number of the probe that a frame answers. A frame that the source's IP stack would not take answers none. */
export function answeredProbe({ source, target, sourcePort }: ProbeFlow, frame: Buffer): number | undefined {
  const ethernet = decodeEthernet(frame);
  if (ethernet?.etherType !== EtherType.ipv4 || ethernet.destination !== source.mac || ethernet.vlan) return undefined;
  const ip = decodeIpv4(ethernet.payload);
  if (ip?.protocol !== IpProtocol.tcp || ip.source !== target.ip || ip.destination !== source.ip) return undefined;
  const tcp = decodeTcp(ip.payload);
  return tcp?.destinationPort === sourcePort && tcp.flags & TcpFlag.rst ? tcp.sequence : undefined;
}

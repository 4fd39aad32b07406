import { decodeEthernet, EtherType, encodeEthernet } from './ethernet.js';
import { decodeIpv4, encodeIpv4, IpProtocol } from './ipv4.js';
import { decodeUdp, encodeUdp } from './udp.js';

interface End {
  readonly mac: string;
  readonly ip: string;
  readonly port: number;
}

/** A datagram with all its headers. */
export interface UdpFrame {
  readonly from: End;
  readonly to: End;
  readonly payload: Buffer;
  readonly ttl?: number;
  readonly vlan?: number;
}

export function encodeUdpFrame({ from, to, payload, ttl = 255, vlan }: UdpFrame): Buffer {
  const datagram = encodeUdp({ sourcePort: from.port, destinationPort: to.port, payload });
  const packet = encodeIpv4({ source: from.ip, destination: to.ip, protocol: IpProtocol.udp, ttl, payload: datagram });
  return encodeEthernet({ source: from.mac, destination: to.mac, etherType: EtherType.ipv4, vlan, payload: packet });
}

/** Undefined for a frame of any other kind. */
export function decodeUdpFrame(frame: Buffer): (UdpFrame & { readonly ttl: number }) | undefined {
  const ethernet = decodeEthernet(frame);
  const ip = ethernet?.etherType === EtherType.ipv4 ? decodeIpv4(ethernet.payload) : undefined;
  const udp = ip?.protocol === IpProtocol.udp ? decodeUdp(ip.payload) : undefined;
  if (!ethernet || !ip || !udp) return undefined;
  return {
    from: { mac: ethernet.source, ip: ip.source, port: udp.sourcePort },
    to: { mac: ethernet.destination, ip: ip.destination, port: udp.destinationPort },
    payload: udp.payload,
    ttl: ip.ttl,
    ...(ethernet.vlan !== undefined && { vlan: ethernet.vlan }),
  };
}

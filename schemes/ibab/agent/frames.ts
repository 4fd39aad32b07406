import {
  BROADCAST_MAC,
  decodeEthernet,
  decodeIpv4,
  decodeUdp,
  EtherType,
  encodeEthernet,
  encodeIpv4,
  encodeUdp,
  IpProtocol,
} from '../../agent.js';
import { decodeIbab, encodeIbab, IBAB_PORT, type IbabMessage, TEMPORARY_IP } from '../messages.js';

export const EVERYONE = { mac: BROADCAST_MAC, ip: '255.255.255.255' } as const;

export interface Envelope {
  readonly to: { readonly mac: string; readonly ip: string };
  readonly ttl: number;
  readonly vlan?: number;
}

/** A whole frame, as a raw socket would send it. */
export function frameOf(message: IbabMessage, { to, ttl, vlan }: Envelope): Buffer {
  const datagram = encodeUdp({ sourcePort: IBAB_PORT, destinationPort: IBAB_PORT, payload: encodeIbab(message) });
  const source = message.type === 'adv' ? message.ip : TEMPORARY_IP;
  const payload = encodeIpv4({ source, destination: to.ip, protocol: IpProtocol.udp, ttl, payload: datagram });
  return encodeEthernet({ destination: to.mac, source: message.mac, etherType: EtherType.ipv4, vlan, payload });
}

export function messageIn(frame: Buffer): { message: IbabMessage; ttl: number; tagged: boolean } | undefined {
  const ethernet = decodeEthernet(frame);
  const ip = ethernet && decodeIpv4(ethernet.payload);
  const udp = ip && decodeUdp(ip.payload);
  const message = udp && decodeIbab(udp.payload);
  return ethernet && ip && message && { message, ttl: ip.ttl, tagged: ethernet.vlan !== undefined };
}

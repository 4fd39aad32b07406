import { BROADCAST_MAC, decodeUdpFrame, encodeUdpFrame } from '../../agent.js';
import { decodeIbab, encodeIbab, IBAB_PORT, type IbabMessage, TEMPORARY_IP } from '../messages.js';

export const EVERYONE = { mac: BROADCAST_MAC, ip: '255.255.255.255' } as const;

export interface Envelope {
  readonly to: { readonly mac: string; readonly ip: string };
  readonly ttl: number;
  readonly vlan?: number;
}

/** A whole frame, as a raw socket would send it. */
export function frameOf(message: IbabMessage, { to, ttl, vlan }: Envelope): Buffer {
  const from = { mac: message.mac, ip: message.type === 'adv' ? message.ip : TEMPORARY_IP, port: IBAB_PORT };
  return encodeUdpFrame({ from, to: { ...to, port: IBAB_PORT }, payload: encodeIbab(message), ttl, vlan });
}

export function messageIn(frame: Buffer): { message: IbabMessage; ttl: number; tagged: boolean } | undefined {
  const datagram = decodeUdpFrame(frame);
  const message = datagram && decodeIbab(datagram.payload);
  return datagram && message && { message, ttl: datagram.ttl, tagged: datagram.vlan !== undefined };
}

import { bytesToMac, macToBytes } from './addresses.js';

export const EtherType = { ipv4: 0x0800, arp: 0x0806, lldp: 0x88cc, vlan: 0x8100, mpls: 0x8847 } as const;

export interface EthernetFrame {
  readonly destination: string;
  readonly source: string;
  /** The payload's type, also in a tagged frame. */
  readonly etherType: number;
  /** The id in the frame's 802.1Q tag. */
  readonly vlan?: number;
  readonly payload: Buffer;
}

const HEADER_LENGTH = 14;
const TAGGED_HEADER_LENGTH = 18;

export function encodeEthernet({ destination, source, etherType, vlan, payload }: EthernetFrame): Buffer {
  const headerLength = vlan === undefined ? HEADER_LENGTH : TAGGED_HEADER_LENGTH;
  const frame = Buffer.allocUnsafe(headerLength + payload.length);
  frame.set(macToBytes(destination), 0);
  frame.set(macToBytes(source), 6);
  if (vlan !== undefined) {
    frame.writeUInt16BE(EtherType.vlan, 12);
    frame.writeUInt16BE(vlan, 14);
  }
  frame.writeUInt16BE(etherType, headerLength - 2);
  frame.set(payload, headerLength);
  return frame;
}

export function decodeEthernet(frame: Buffer): EthernetFrame | undefined {
  if (frame.length < HEADER_LENGTH) return undefined;
  const tagged = frame.readUInt16BE(12) === EtherType.vlan;
  const headerLength = tagged ? TAGGED_HEADER_LENGTH : HEADER_LENGTH;
  if (frame.length < headerLength) return undefined;
  return {
    destination: bytesToMac(frame, 0),
    source: bytesToMac(frame, 6),
    etherType: frame.readUInt16BE(headerLength - 2),
    ...(tagged && { vlan: frame.readUInt16BE(14) & 0xfff }),
    payload: frame.subarray(headerLength),
  };
}

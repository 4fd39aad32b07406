import { ipToNumber, numberToIp } from './addresses.js';

export const IpProtocol = { icmp: 1, tcp: 6, udp: 17 } as const;

export interface Ipv4Packet {
  readonly source: string;
  readonly destination: string;
  readonly protocol: number;
  /** 64 when absent. */
  readonly ttl?: number;
  readonly dscp?: number;
  readonly payload: Buffer;
}

const HEADER_LENGTH = 20;
const DONT_FRAGMENT = 0x4000;
/** The more-fragments flag and the fragment offset. */
const FRAGMENT_BITS = 0x3fff;

/** The checksum of RFC 1071. It is 0 over bytes that already hold their own. */
export function internetChecksum(bytes: Buffer): number {
  let sum = 0;
  for (let offset = 0; offset < bytes.length; offset += 2) sum += (bytes[offset] ?? 0) * 256 + (bytes[offset + 1] ?? 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

export function encodeIpv4({ source, destination, protocol, ttl = 64, dscp = 0, payload }: Ipv4Packet): Buffer {
  const bytes = Buffer.allocUnsafe(HEADER_LENGTH + payload.length).fill(0, 0, HEADER_LENGTH);
  bytes.writeUInt8(0x45, 0);
  bytes.writeUInt8(dscp << 2, 1);
  bytes.writeUInt16BE(bytes.length, 2);
  bytes.writeUInt16BE(DONT_FRAGMENT, 6);
  bytes.writeUInt8(ttl, 8);
  bytes.writeUInt8(protocol, 9);
  bytes.writeUInt32BE(ipToNumber(source), 12);
  bytes.writeUInt32BE(ipToNumber(destination), 16);
  bytes.writeUInt16BE(internetChecksum(bytes.subarray(0, HEADER_LENGTH)), 10);
  bytes.set(payload, HEADER_LENGTH);
  return bytes;
}

/** Fragments are not reassembled, and decode to `undefined`. */
export function decodeIpv4(bytes: Buffer): Required<Ipv4Packet> | undefined {
  if (bytes.length < HEADER_LENGTH || bytes.readUInt8(0) >> 4 !== 4) return undefined;
  const headerLength = (bytes.readUInt8(0) & 0xf) * 4;
  const totalLength = bytes.readUInt16BE(2);
  if (headerLength < HEADER_LENGTH || totalLength < headerLength || totalLength > bytes.length) return undefined;
  if (bytes.readUInt16BE(6) & FRAGMENT_BITS || internetChecksum(bytes.subarray(0, headerLength))) return undefined;
  return {
    source: numberToIp(bytes.readUInt32BE(12)),
    destination: numberToIp(bytes.readUInt32BE(16)),
    protocol: bytes.readUInt8(9),
    ttl: bytes.readUInt8(8),
    dscp: bytes.readUInt8(1) >> 2,
    payload: bytes.subarray(headerLength, totalLength),
  };
}

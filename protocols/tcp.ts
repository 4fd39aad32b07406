import { ipToNumber } from './addresses.js';
import { IpProtocol, type Ipv4Packet, internetChecksum } from './ipv4.js';

export const TcpFlag = { fin: 0x01, syn: 0x02, rst: 0x04, psh: 0x08, ack: 0x10 } as const;

export interface TcpHeader {
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly sequence: number;
  readonly acknowledgement: number;
  readonly flags: number;
}

const PSEUDO_HEADER_LENGTH = 12;
const HEADER_LENGTH = 20;

/** A segment without data. Its checksum covers the addresses of the packet that will carry it. */
export function encodeTcp(header: TcpHeader, carrier: Pick<Ipv4Packet, 'source' | 'destination'>): Buffer {
  const summed = Buffer.alloc(PSEUDO_HEADER_LENGTH + HEADER_LENGTH);
  summed.writeUInt32BE(ipToNumber(carrier.source), 0);
  summed.writeUInt32BE(ipToNumber(carrier.destination), 4);
  summed.writeUInt16BE(IpProtocol.tcp, 8);
  summed.writeUInt16BE(HEADER_LENGTH, 10);
  const segment = summed.subarray(PSEUDO_HEADER_LENGTH);
  segment.writeUInt16BE(header.sourcePort, 0);
  segment.writeUInt16BE(header.destinationPort, 2);
  segment.writeUInt32BE(header.sequence, 4);
  segment.writeUInt32BE(header.acknowledgement, 8);
  segment.writeUInt8((HEADER_LENGTH / 4) << 4, 12);
  segment.writeUInt8(header.flags, 13);
  segment.writeUInt16BE(internetChecksum(summed), 16);
  return segment;
}

export function decodeTcp(segment: Buffer): TcpHeader | undefined {
  if (segment.length < HEADER_LENGTH) return undefined;
  const headerLength = (segment.readUInt8(12) >> 4) * 4;
  if (headerLength < HEADER_LENGTH || headerLength > segment.length) return undefined;
  return {
    sourcePort: segment.readUInt16BE(0),
    destinationPort: segment.readUInt16BE(2),
    sequence: segment.readUInt32BE(4),
    acknowledgement: segment.readUInt32BE(8),
    flags: segment.readUInt8(13),
  };
}

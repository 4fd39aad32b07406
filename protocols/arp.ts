import { bytesToMac, ipToNumber, macToBytes, numberToIp } from './addresses.js';

export interface ArpPacket {
  readonly operation: 'request' | 'reply';
  readonly senderMac: string;
  readonly senderIp: string;
  readonly targetMac: string;
  readonly targetIp: string;
}

const LENGTH = 28;
/** Hardware type Ethernet, protocol type IPv4, and their address lengths. */
const IPV4_OVER_ETHERNET = 0x0001_0800_06_04;
const OPERATIONS = [undefined, 'request', 'reply'] as const;

export function encodeArp(packet: ArpPacket): Buffer {
  const bytes = Buffer.allocUnsafe(LENGTH);
  bytes.writeUIntBE(IPV4_OVER_ETHERNET, 0, 6);
  bytes.writeUInt16BE(OPERATIONS.indexOf(packet.operation), 6);
  bytes.set(macToBytes(packet.senderMac), 8);
  bytes.writeUInt32BE(ipToNumber(packet.senderIp), 14);
  bytes.set(macToBytes(packet.targetMac), 18);
  bytes.writeUInt32BE(ipToNumber(packet.targetIp), 24);
  return bytes;
}

export function decodeArp(bytes: Buffer): ArpPacket | undefined {
  if (bytes.length < LENGTH || bytes.readUIntBE(0, 6) !== IPV4_OVER_ETHERNET) return undefined;
  const operation = OPERATIONS[bytes.readUInt16BE(6)];
  if (!operation) return undefined;
  return {
    operation,
    senderMac: bytesToMac(bytes, 8),
    senderIp: numberToIp(bytes.readUInt32BE(14)),
    targetMac: bytesToMac(bytes, 18),
    targetIp: numberToIp(bytes.readUInt32BE(24)),
  };
}

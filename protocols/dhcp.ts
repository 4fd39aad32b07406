import { bytesToMac, ipToNumber, macToBytes, numberToIp } from './addresses.js';

export const DhcpPort = { server: 67, client: 68 } as const;

/** In the order of their codes in option 53, from 1. */
const TYPES = ['discover', 'offer', 'request', 'decline', 'ack', 'nak', 'release', 'inform'] as const;

export interface DhcpMessage {
  readonly type: (typeof TYPES)[number];
  readonly xid: number;
  readonly broadcast: boolean;
  readonly clientMac: string;
  readonly clientIp: string;
  readonly yourIp: string;
  readonly serverId?: string;
  readonly requestedIp?: string;
  readonly leaseSeconds?: number;
  readonly subnetMask?: string;
  /** Option 60. */
  readonly vendorClass?: string;
  /** Option 43, as ASCII. */
  readonly vendorInfo?: string;
}

const Option = { pad: 0, messageType: 53, end: 255 } as const;
const ADDRESS_OPTIONS = [
  ['serverId', 54],
  ['requestedIp', 50],
  ['subnetMask', 1],
] as const;
const TEXT_OPTIONS = [
  ['vendorClass', 60],
  ['vendorInfo', 43],
] as const;
const TIME_OPTIONS = [['leaseSeconds', 51]] as const;

const Offset = { hardware: 1, xid: 4, flags: 10, clientIp: 12, yourIp: 16, clientMac: 28, cookie: 236, options: 240 };
/** Hardware type 1, with addresses of 6 bytes. */
const ETHERNET = 0x0106;
const BROADCAST_FLAG = 0x8000;
const MAGIC_COOKIE = 0x63825363;
/** BOOTP's fixed size. Some relays and clients drop anything shorter. */
const MINIMUM_LENGTH = 300;
const MAXIMUM_OPTION_LENGTH = 255;

const bootpOperation = (type: DhcpMessage['type']) => (type === 'offer' || type === 'ack' || type === 'nak' ? 2 : 1);

function uint32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** A long value is split over several options of the same code (RFC 3396). */
function option(code: number, value: Buffer): number[] {
  const part = value.subarray(0, MAXIMUM_OPTION_LENGTH);
  const rest = value.subarray(part.length);
  return [code, part.length, ...part, ...(rest.length > 0 ? option(code, rest) : [])];
}

function encodeOptions(message: DhcpMessage): number[] {
  const options = option(Option.messageType, Buffer.of(TYPES.indexOf(message.type) + 1));
  for (const [key, code] of ADDRESS_OPTIONS) {
    const address = message[key];
    if (address !== undefined) options.push(...option(code, uint32(ipToNumber(address))));
  }
  for (const [key, code] of TIME_OPTIONS) {
    const seconds = message[key];
    if (seconds !== undefined) options.push(...option(code, uint32(seconds)));
  }
  for (const [key, code] of TEXT_OPTIONS) {
    const text = message[key];
    if (text !== undefined) options.push(...option(code, Buffer.from(text, 'latin1')));
  }
  return [...options, Option.end];
}

export function encodeDhcp(message: DhcpMessage): Buffer {
  const options = encodeOptions(message);
  const bytes = Buffer.alloc(Math.max(MINIMUM_LENGTH, Offset.options + options.length));
  bytes.writeUInt8(bootpOperation(message.type), 0);
  bytes.writeUInt16BE(ETHERNET, Offset.hardware);
  bytes.writeUInt32BE(message.xid, Offset.xid);
  bytes.writeUInt16BE(message.broadcast ? BROADCAST_FLAG : 0, Offset.flags);
  bytes.writeUInt32BE(ipToNumber(message.clientIp), Offset.clientIp);
  bytes.writeUInt32BE(ipToNumber(message.yourIp), Offset.yourIp);
  bytes.set(macToBytes(message.clientMac), Offset.clientMac);
  bytes.writeUInt32BE(MAGIC_COOKIE, Offset.cookie);
  bytes.set(options, Offset.options);
  return bytes;
}

function decodeOptions(bytes: Buffer): Map<number, Buffer> | undefined {
  const options = new Map<number, Buffer>();
  let offset = Offset.options;
  while (offset < bytes.length) {
    const code = bytes.readUInt8(offset++);
    if (code === Option.end) break;
    if (code === Option.pad) continue;
    const length = bytes[offset++];
    if (length === undefined || offset + length > bytes.length) return undefined;
    const part = bytes.subarray(offset, offset + length);
    const earlier = options.get(code);
    options.set(code, earlier ? Buffer.concat([earlier, part]) : part);
    offset += length;
  }
  return options;
}

export function decodeDhcp(bytes: Buffer): DhcpMessage | undefined {
  if (bytes.length < Offset.options || bytes.readUInt32BE(Offset.cookie) !== MAGIC_COOKIE) return undefined;
  if (bytes.readUInt16BE(Offset.hardware) !== ETHERNET) return undefined;
  const options = decodeOptions(bytes);
  const type = TYPES[(options?.get(Option.messageType)?.[0] ?? 0) - 1];
  if (!options || !type || bytes[0] !== bootpOperation(type)) return undefined;

  const message: { -readonly [Key in keyof DhcpMessage]: DhcpMessage[Key] } = {
    type,
    xid: bytes.readUInt32BE(Offset.xid),
    broadcast: (bytes.readUInt16BE(Offset.flags) & BROADCAST_FLAG) !== 0,
    clientMac: bytesToMac(bytes, Offset.clientMac),
    clientIp: numberToIp(bytes.readUInt32BE(Offset.clientIp)),
    yourIp: numberToIp(bytes.readUInt32BE(Offset.yourIp)),
  };
  for (const [key, code] of ADDRESS_OPTIONS) {
    const address = options.get(code);
    if (address && address.length !== 4) return undefined;
    if (address) message[key] = numberToIp(address.readUInt32BE());
  }
  for (const [key, code] of TIME_OPTIONS) {
    const seconds = options.get(code);
    if (seconds && seconds.length !== 4) return undefined;
    if (seconds) message[key] = seconds.readUInt32BE();
  }
  for (const [key, code] of TEXT_OPTIONS) {
    const text = options.get(code);
    if (text) message[key] = text.toString('latin1');
  }
  return message;
}

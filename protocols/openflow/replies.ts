import { bytesToMac } from '../addresses.js';
import { readActions, readInstructions } from './actions.js';
import { errorName } from './error-names.js';
import { readMatch } from './match.js';
import type { PortDescription, Reply } from './message.js';
import { type Bucket, type Group, type Meter, Port, type Rule } from './rule.js';
import {
  GROUP_TYPES,
  HEADER_LENGTH,
  HELLO_VERSION_BITMAP,
  METER_IN_PACKETS,
  MessageType,
  Multipart,
  nameOf,
  ROLES,
  records,
  slice,
  VERSION,
} from './wire.js';

const PORT_REASONS = ['add', 'delete', 'modify'] as const;
const PORT_LENGTH = 64;
const CONFIG_PORT_DOWN = 0x1;
const STATE_LINK_DOWN = 0x1;
const STATE_LIVE = 0x4;
const MORE_FOLLOWS = 0x1;

function speaks13(hello: Buffer): boolean {
  const bitmap = records(slice(hello, HEADER_LENGTH), 2).find(
    (element) => element.readUInt16BE(0) === HELLO_VERSION_BITMAP,
  );
  return bitmap ? (bitmap.readUInt32BE(4) & (1 << VERSION)) !== 0 : hello.readUInt8(0) >= VERSION;
}

function readPort(bytes: Buffer, offset: number): PortDescription {
  const port = slice(bytes, offset, offset + PORT_LENGTH);
  const state = port.readUInt32BE(36);
  return {
    number: port.readUInt32BE(0),
    name: port.toString('latin1', 16, 32).replace(/\0.*/s, ''),
    mac: bytesToMac(port, 8),
    up: !(port.readUInt32BE(32) & CONFIG_PORT_DOWN) && !(state & STATE_LINK_DOWN),
    live: (state & STATE_LIVE) !== 0,
    speedKbps: port.readUInt32BE(56),
  };
}

function readRule(record: Buffer): Rule {
  const table = record.readUInt8(2);
  const idleTimeout = record.readUInt16BE(14);
  const hardTimeout = record.readUInt16BE(16);
  const { match, end } = readMatch(record, 48);
  return {
    ...(table > 0 && { table }),
    priority: record.readUInt16BE(12),
    cookie: Number(record.readBigUInt64BE(24)),
    match,
    ...readInstructions(slice(record, end)),
    ...(idleTimeout > 0 && { idleTimeout }),
    ...(hardTimeout > 0 && { hardTimeout }),
  };
}

function readBucket(record: Buffer): Bucket {
  const watchPort = record.readUInt32BE(4);
  return { ...(watchPort !== Port.any && { watchPort }), actions: readActions(slice(record, 16)) };
}

function readGroup(record: Buffer): Group {
  return {
    id: record.readUInt32BE(4),
    type: nameOf(GROUP_TYPES, record.readUInt8(2), 'group type'),
    buckets: records(slice(record, 8), 0).map(readBucket),
  };
}

/** A meter of another make than ours reads as one of rate 0, which equals none that we would install. */
function readMeter(record: Buffer): Meter {
  const id = record.readUInt32BE(4);
  const [band, ...others] = records(slice(record, 8), 2);
  if (!band || others.length > 0 || !(record.readUInt16BE(2) & METER_IN_PACKETS)) {
    return { id, packetsPerSecond: 0, burst: 0 };
  }
  return { id, packetsPerSecond: band.readUInt32BE(4), burst: band.readUInt32BE(8) };
}

function readMultipart(message: Buffer): Reply {
  const body = slice(message, 16);
  const more = (message.readUInt16BE(10) & MORE_FOLLOWS) !== 0;
  switch (message.readUInt16BE(8)) {
    case Multipart.ports: {
      const length = Math.ceil(body.length / PORT_LENGTH);
      return { type: 'ports-reply', more, items: Array.from({ length }, (_, i) => readPort(body, i * PORT_LENGTH)) };
    }
    case Multipart.flows:
      return { type: 'flows-reply', more, items: records(body, 0).map(readRule) };
    case Multipart.aggregate:
      return { type: 'flow-count-reply', count: body.readUInt32BE(16) };
    case Multipart.groups:
      return { type: 'groups-reply', more, items: records(body, 0).map(readGroup) };
    case Multipart.meters:
      return { type: 'meters-reply', more, items: records(body, 0).map(readMeter) };
    default:
      return { type: 'unknown', messageType: MessageType.multipartReply };
  }
}

/** For the fields in which a switch sends all ones to mean "none", which reads as -1. */
const readSigned64 = (message: Buffer, offset: number) => Number(message.readBigInt64BE(offset));

function readPacketIn(message: Buffer): Reply {
  const { match, end } = readMatch(message, 24);
  if (match.inPort === undefined) throw new Error('it names no ingress port');
  return { type: 'packet-in', inPort: match.inPort, cookie: readSigned64(message, 16), frame: slice(message, end + 2) };
}

function readReply(message: Buffer): Reply {
  const version = message.readUInt8(0);
  const messageType = message.readUInt8(1);
  // Hello and error come before a version is agreed, and look the same in all.
  if (version !== VERSION && messageType > MessageType.error)
    throw new Error(`its version is ${version}, not ${VERSION}`);
  switch (messageType) {
    case MessageType.hello:
      return { type: 'hello', speaks13: speaks13(message) };
    case MessageType.error: {
      const errorType = message.readUInt16BE(8);
      const code = message.readUInt16BE(10);
      return { type: 'error', errorType, code, name: errorName(errorType, code), data: slice(message, 12) };
    }
    case MessageType.echoRequest:
      return { type: 'echo-request', data: slice(message, HEADER_LENGTH) };
    case MessageType.echoReply:
      return { type: 'echo-reply', data: slice(message, HEADER_LENGTH) };
    case MessageType.featuresReply:
      return { type: 'features-reply', mac: bytesToMac(message, 10) };
    case MessageType.roleReply:
      return {
        type: 'role-reply',
        role: nameOf(ROLES, message.readUInt32BE(8), 'role'),
        generation: readSigned64(message, 16),
      };
    case MessageType.barrierReply:
      return { type: 'barrier-reply' };
    case MessageType.packetIn:
      return readPacketIn(message);
    case MessageType.portStatus:
      return {
        type: 'port-status',
        reason: nameOf(PORT_REASONS, message.readUInt8(8), 'reason'),
        port: readPort(message, 16),
      };
    case MessageType.multipartReply:
      return readMultipart(message);
    default:
      return { type: 'unknown', messageType };
  }
}

/** Decodes one whole message. The buffers in the reply share its memory. */
export function decode(message: Buffer): { xid: number; reply: Reply } {
  try {
    const xid = message.readUInt32BE(4);
    const length = message.readUInt16BE(2);
    if (length !== message.length) throw new Error(`its header claims ${length} bytes`);
    return { xid, reply: readReply(message) };
  } catch (cause) {
    // Buffer checks the bounds of every read for us.
    const reason = cause instanceof RangeError ? 'it ends too early' : (cause as Error).message;
    throw new Error(
      `Malformed OpenFlow message (type ${message[1] ?? 'missing'}, ${message.length} bytes): ${reason}`,
      { cause },
    );
  }
}

import { writeActions, writeInstructions } from './actions.js';
import { writeMatch } from './match.js';
import type { Request } from './message.js';
import { type Group, type Meter, Port, type Rule } from './rule.js';
import {
  ANY_GROUP,
  GROUP_TYPES,
  HELLO_VERSION_BITMAP,
  METER_IN_PACKETS,
  MessageType,
  Multipart,
  NICIRA_VENDOR,
  ROLES,
  VERSION,
  Writer,
} from './wire.js';

const MESSAGE_TYPES: Record<Request['type'], number> = {
  hello: MessageType.hello,
  'hello-failed': MessageType.error,
  'echo-request': MessageType.echoRequest,
  'echo-reply': MessageType.echoReply,
  'features-request': MessageType.featuresRequest,
  'set-config': MessageType.setConfig,
  'role-request': MessageType.roleRequest,
  'barrier-request': MessageType.barrierRequest,
  'flow-mod': MessageType.flowMod,
  'flows-delete': MessageType.flowMod,
  'set-controller-id': MessageType.experimenter,
  'group-mod': MessageType.groupMod,
  'meter-mod': MessageType.meterMod,
  'packet-out': MessageType.packetOut,
  'ports-request': MessageType.multipartRequest,
  'flows-request': MessageType.multipartRequest,
  'flow-count-request': MessageType.multipartRequest,
  'groups-request': MessageType.multipartRequest,
  'meters-request': MessageType.multipartRequest,
};
const FLOW_COMMANDS = { add: 0, delete: 3, 'delete-strict': 4 } as const;
const COMMANDS = { add: 0, modify: 1, delete: 2 } as const;
const NO_BUFFER = 0xffffffff;
const ALL_TABLES = 0xff;
const ALL_METERS = 0xffffffff;
const METER_HAS_BURST = 0x4;
const DROP_BAND = 1;
const WHOLE_COOKIE = -1;
const HELLO_FAILED = { type: 0, incompatible: 0 } as const;
const SET_CONTROLLER_ID = 20;

const writer = new Writer();

function writeFlowMod(command: keyof typeof FLOW_COMMANDS, rule: Rule): void {
  // With a mask of 0, a strict delete ignores the cookie.
  writer.u64(rule.cookie).u64(command === 'delete' ? WHOLE_COOKIE : 0);
  writer.u8(rule.table ?? 0).u8(FLOW_COMMANDS[command]);
  writer.u16(rule.idleTimeout ?? 0).u16(rule.hardTimeout ?? 0);
  writer.u16(rule.priority).u32(NO_BUFFER).u32(Port.any).u32(ANY_GROUP).zeros(4);
  writeMatch(writer, rule.match);
  if (command === 'add') writeInstructions(writer, rule);
}

function writeGroupMod(command: keyof typeof COMMANDS, group: Group): void {
  writer.u16(COMMANDS[command]).u8(GROUP_TYPES.indexOf(group.type)).zeros(1).u32(group.id);
  if (command === 'delete') return;
  const weight = group.type === 'select' ? 1 : 0;
  for (const { watchPort = Port.any, actions } of group.buckets) {
    const start = writer.length;
    writer.u16(0).u16(weight).u32(watchPort).u32(ANY_GROUP).padTo8();
    writeActions(writer, actions);
    writer.setLength(start, start);
  }
}

function writeMeterMod(command: keyof typeof COMMANDS, meter: Meter): void {
  writer
    .u16(COMMANDS[command])
    .u16(METER_IN_PACKETS | METER_HAS_BURST)
    .u32(meter.id);
  if (command !== 'delete') writer.u16(DROP_BAND).u16(16).u32(meter.packetsPerSecond).u32(meter.burst).padTo8();
}

function writeBody(request: Request): void {
  switch (request.type) {
    case 'hello':
      writer
        .u16(HELLO_VERSION_BITMAP)
        .u16(8)
        .u32(1 << VERSION);
      break;
    case 'hello-failed':
      writer.u16(HELLO_FAILED.type).u16(HELLO_FAILED.incompatible).raw(Buffer.from(request.text, 'ascii'));
      break;
    case 'echo-request':
    case 'echo-reply':
      writer.raw(request.data);
      break;
    case 'set-config':
      writer.u16(0).u16(request.missSendLength);
      break;
    case 'role-request':
      writer.u32(ROLES.indexOf(request.role)).padTo8().u64(request.generation);
      break;
    case 'flow-mod':
      writeFlowMod(request.command, request.rule);
      break;
    case 'flows-delete':
      writeFlowMod('delete', { table: ALL_TABLES, priority: 0, cookie: request.cookie, match: {}, actions: [] });
      break;
    case 'set-controller-id':
      writer.u32(NICIRA_VENDOR).u32(SET_CONTROLLER_ID).zeros(6).u16(request.id);
      break;
    case 'group-mod':
      writeGroupMod(request.command, request.group);
      break;
    case 'meter-mod':
      writeMeterMod(request.command, request.meter);
      break;
    case 'packet-out': {
      const lengthOffset = writer.u32(NO_BUFFER).u32(request.inPort).length;
      const start = writer.zeros(8).length;
      writeActions(writer, request.actions);
      writer.setLength(lengthOffset, start).raw(request.frame);
      break;
    }
    case 'ports-request':
      writer.u16(Multipart.ports).padTo8();
      break;
    case 'flows-request':
      writer.u16(Multipart.flows).padTo8();
      writer.u8(ALL_TABLES).zeros(3).u32(Port.any).u32(ANY_GROUP).zeros(4);
      writer.u64(request.cookieBits ?? 0).u64(request.cookieBits ?? 0);
      writeMatch(writer, {});
      break;
    case 'flow-count-request':
      writer.u16(Multipart.aggregate).padTo8();
      writer.u8(ALL_TABLES).zeros(3).u32(Port.any).u32(ANY_GROUP).zeros(4);
      writer.u64(request.cookie).raw(Buffer.alloc(8, 0xff));
      writeMatch(writer, {});
      break;
    case 'groups-request':
      writer.u16(Multipart.groups).padTo8();
      break;
    case 'meters-request':
      writer.u16(Multipart.meters).padTo8().u32(ALL_METERS).padTo8();
      break;
  }
}

export function encode(request: Request, xid: number): Buffer {
  writer.length = 0;
  writer.u8(VERSION).u8(MESSAGE_TYPES[request.type]).u16(0).u32(xid);
  writeBody(request);
  return writer.setLength(2, 0).copy();
}

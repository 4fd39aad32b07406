import { EtherType } from '../ethernet.js';
import { writeExtension } from './extension-wire.js';
import { parseExtensions } from './extensions.js';
import { onlyField } from './fields.js';
import { entryAt, readField, writeField } from './match.js';
import { type Action, Port, type Rule } from './rule.js';
import { records, slice, WHOLE_FRAME, Writer } from './wire.js';

const ACTION_CODES = {
  output: 0,
  'set-mpls-ttl': 15,
  'dec-mpls-ttl': 16,
  'push-vlan': 17,
  'pop-vlan': 18,
  'push-mpls': 19,
  'pop-mpls': 20,
  'set-queue': 21,
  group: 22,
  'set-ttl': 23,
  'dec-ttl': 24,
  'set-field': 25,
} as const;
const Instruction = { gotoTable: 1, applyActions: 4, meter: 6 } as const;

export { WHOLE_FRAME };

function writeAction(writer: Writer, action: Action): void {
  if (action.kind === 'extension') {
    for (const extension of parseExtensions(action.text)) writeExtension(writer, extension);
    return;
  }
  if (!Object.hasOwn(ACTION_CODES, action.kind)) throw new Error(`there is no action of the kind "${action.kind}"`);
  const start = writer.length;
  writer.u16(ACTION_CODES[action.kind]).u16(0);
  switch (action.kind) {
    case 'output':
      writer.u32(action.port).u16(action.port === Port.controller ? WHOLE_FRAME : 0);
      break;
    case 'group':
      writer.u32(action.group);
      break;
    case 'set-field':
      writeField(writer, ...onlyField(action.field));
      break;
    case 'set-ttl':
    case 'set-mpls-ttl':
      writer.u8(action.ttl);
      break;
    case 'push-mpls':
      writer.u16(EtherType.mpls);
      break;
    case 'pop-mpls':
      writer.u16(action.ethType);
      break;
    case 'push-vlan':
      writer.u16(EtherType.vlan);
      break;
    case 'set-queue':
      writer.u32(action.queue);
      break;
  }
  writer.padTo8().setLength(start + 2, start);
}

export function writeActions(writer: Writer, actions: readonly Action[]): void {
  for (const action of actions) writeAction(writer, action);
}

export function writeInstructions(writer: Writer, { meter, actions, gotoTable }: Rule): void {
  if (meter !== undefined) writer.u16(Instruction.meter).u16(8).u32(meter);
  if (actions.length > 0) {
    const start = writer.length;
    writer.u16(Instruction.applyActions).zeros(6);
    writeActions(writer, actions);
    writer.setLength(start + 2, start);
  }
  if (gotoTable !== undefined) writer.u16(Instruction.gotoTable).u16(8).u8(gotoTable).padTo8();
}

const unknown = (record: Buffer): Action => ({ kind: 'extension', text: `unknown(${record.toString('hex')})` });

function readAction(record: Buffer): Action {
  switch (record.readUInt16BE(0)) {
    case ACTION_CODES.output:
      return { kind: 'output', port: record.readUInt32BE(4) };
    case ACTION_CODES.group:
      return { kind: 'group', group: record.readUInt32BE(4) };
    case ACTION_CODES['set-field']: {
      const known = readField(entryAt(record, 4));
      const masked = record.readUInt8(6) & 1;
      return known && !masked ? { kind: 'set-field', field: { [known[0]]: known[1] } } : unknown(record);
    }
    case ACTION_CODES['set-ttl']:
      return { kind: 'set-ttl', ttl: record.readUInt8(4) };
    case ACTION_CODES['dec-ttl']:
      return { kind: 'dec-ttl' };
    case ACTION_CODES['push-vlan']:
      return record.readUInt16BE(4) === EtherType.vlan ? { kind: 'push-vlan' } : unknown(record);
    case ACTION_CODES['pop-vlan']:
      return { kind: 'pop-vlan' };
    case ACTION_CODES['push-mpls']:
      return record.readUInt16BE(4) === EtherType.mpls ? { kind: 'push-mpls' } : unknown(record);
    case ACTION_CODES['pop-mpls']:
      return { kind: 'pop-mpls', ethType: record.readUInt16BE(4) };
    case ACTION_CODES['set-mpls-ttl']:
      return { kind: 'set-mpls-ttl', ttl: record.readUInt8(4) };
    case ACTION_CODES['dec-mpls-ttl']:
      return { kind: 'dec-mpls-ttl' };
    case ACTION_CODES['set-queue']:
      return { kind: 'set-queue', queue: record.readUInt32BE(4) };
    default:
      return unknown(record);
  }
}

export const readActions = (bytes: Buffer): Action[] => records(bytes, 2).map(readAction);

const scratch = new Writer();
const isWritten = (action: Action) => action.kind === 'extension' && !action.text.startsWith('unknown(');

/** The actions as they are read back from a switch, where an extension is only its bytes. */
export function asReadBack(actions: readonly Action[]): readonly Action[] {
  if (!actions.some(isWritten)) return actions;
  scratch.length = 0;
  writeActions(scratch, actions);
  return readActions(scratch.copy());
}

export function readInstructions(bytes: Buffer): Pick<Rule, 'meter' | 'actions' | 'gotoTable'> {
  const found: { meter?: number; actions: Action[]; gotoTable?: number } = { actions: [] };
  for (const record of records(bytes, 2)) {
    const type = record.readUInt16BE(0);
    if (type === Instruction.meter) found.meter = record.readUInt32BE(4);
    else if (type === Instruction.applyActions) found.actions.push(...readActions(slice(record, 8)));
    else if (type === Instruction.gotoTable) found.gotoTable = record.readUInt8(4);
    else found.actions.push(unknown(record));
  }
  return found;
}

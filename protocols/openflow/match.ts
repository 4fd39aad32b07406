import { type Bits, constraints, FIELDS, type Field, type FieldKey, type FieldValue, fromBits } from './fields.js';
import type { Match } from './rule.js';
import { paddedTo8, slice, type Writer } from './wire.js';

const MATCH_TYPE_OXM = 1;
const BASIC_CLASS = 0x8000;
const FIELD_BY_OXM = new Map(FIELDS.map((field) => [field.oxm, field]));

export function writeField(writer: Writer, field: Field, { value, mask }: Bits): void {
  const masked = mask === undefined ? 0 : 1;
  writer
    .u16(BASIC_CLASS)
    .u8((field.oxm << 1) | masked)
    .u8(field.size << masked);
  writer.uint(value, field.size);
  if (mask !== undefined) writer.uint(mask, field.size);
}

export function writeMatch(writer: Writer, match: Match): void {
  const start = writer.length;
  writer.u16(MATCH_TYPE_OXM).u16(0);
  for (const [field, bits] of constraints(match)) writeField(writer, field, bits);
  if (match.unknownFields) writer.raw(Buffer.from(match.unknownFields, 'hex'));
  writer.setLength(start + 2, start).padTo8();
}

/** The OXM entry that starts at `offset`. */
export const entryAt = (bytes: Buffer, offset: number): Buffer =>
  slice(bytes, offset, offset + 4 + bytes.readUInt8(offset + 3));

/** `undefined` for an entry that a `Match` cannot express. */
export function readField(entry: Buffer): [FieldKey, FieldValue] | undefined {
  const field = entry.readUInt16BE(0) === BASIC_CLASS ? FIELD_BY_OXM.get(entry.readUInt8(2) >> 1) : undefined;
  if (!field) return undefined;
  const masked = entry.readUInt8(2) & 1;
  if (entry.length !== 4 + (field.size << masked)) throw new Error(`its ${field.name} has the wrong length`);
  const read = (offset: number) =>
    field.size === 8 ? Number(entry.readBigUInt64BE(offset)) : entry.readUIntBE(offset, field.size);
  const value = fromBits(field, { value: read(4), mask: masked ? read(4 + field.size) : undefined });
  return value === undefined ? undefined : [field.key, value];
}

/** Reads the match at `start`, and tells where its padding ends. */
export function readMatch(bytes: Buffer, start: number): { match: Match; end: number } {
  if (bytes.readUInt16BE(start) !== MATCH_TYPE_OXM) throw new Error('its match is not of type OXM');
  const length = bytes.readUInt16BE(start + 2);
  const entries = slice(bytes, start + 4, start + length);
  const match: Record<string, FieldValue> = {};
  for (let offset = 0; offset < entries.length; ) {
    const entry = entryAt(entries, offset);
    const known = readField(entry);
    if (known) match[known[0]] = known[1];
    else match.unknownFields = `${match.unknownFields ?? ''}${entry.toString('hex')}`;
    offset += entry.length;
  }
  return { match, end: start + paddedTo8(length) };
}

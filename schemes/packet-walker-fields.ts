// What Open vSwitch's extension actions read and write of a walked packet.
import { FIELDS, fromBits, toBits } from '../protocols/openflow/fields.js';
import type { Match } from '../protocols/openflow/rule.js';
import type { NamedField, Subfield } from '../protocols/openflow/subfields.js';

/** The fields that a `Match` has no name for, such as registers. They begin as 0. */
export type OtherFields = ReadonlyMap<NamedField, bigint>;

const fieldOf = ({ key }: NamedField) => FIELDS.find((field) => field.key === key);
const ones = (bits: number) => (1n << BigInt(bits)) - 1n;

function wholeValue(headers: Match, others: OtherFields, named: NamedField): bigint {
  const field = fieldOf(named);
  const value = field && headers[field.key];
  return field ? BigInt(value === undefined ? 0 : toBits(field, value).value) : (others.get(named) ?? 0n);
}

export function readBits(headers: Match, others: OtherFields, { field, offset, bits }: Subfield): bigint {
  return (wholeValue(headers, others, field) >> BigInt(offset)) & ones(bits);
}

/** The field's new value, as a `Match` or among the other fields. */
export function writeBits(headers: Match, others: OtherFields, to: Subfield, value: bigint): [Match, OtherFields] {
  const shift = BigInt(to.offset);
  const whole = (wholeValue(headers, others, to.field) & ~(ones(to.bits) << shift)) | (value << shift);
  const field = fieldOf(to.field);
  if (!field) return [{}, new Map(others).set(to.field, whole)];
  return [{ [field.key]: fromBits(field, { value: Number(whole) }) }, others];
}

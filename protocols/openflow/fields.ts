import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../addresses.js';
import type { Match } from './rule.js';

export type FieldKey = Exclude<keyof Match, 'unknownFields'>;
export type FieldValue = number | string;

export interface Field {
  readonly key: FieldKey;
  /** Its number in the OpenFlow basic class. */
  readonly oxm: number;
  readonly size: number;
  /** Where its values do not fill its size. */
  readonly bits?: number;
  /** What ovs-ofctl calls it. */
  readonly name: string;
  readonly kind: 'decimal' | 'hex' | 'port' | 'vlan' | 'mac' | 'ip';
}

/** Each field follows its prerequisites, as the wire format requires. */
export const FIELDS: readonly Field[] = [
  { key: 'inPort', oxm: 0, size: 4, name: 'in_port', kind: 'port' },
  { key: 'metadata', oxm: 2, size: 8, name: 'metadata', kind: 'hex' },
  { key: 'ethDst', oxm: 3, size: 6, name: 'eth_dst', kind: 'mac' },
  { key: 'ethSrc', oxm: 4, size: 6, name: 'eth_src', kind: 'mac' },
  { key: 'ethType', oxm: 5, size: 2, name: 'eth_type', kind: 'hex' },
  { key: 'vlan', oxm: 6, size: 2, name: 'vlan_vid', kind: 'vlan' },
  { key: 'vlanPcp', oxm: 7, size: 1, name: 'vlan_pcp', kind: 'decimal' },
  { key: 'ipDscp', oxm: 8, size: 1, name: 'ip_dscp', kind: 'decimal' },
  { key: 'ipProto', oxm: 10, size: 1, name: 'ip_proto', kind: 'decimal' },
  { key: 'ipSrc', oxm: 11, size: 4, name: 'ip_src', kind: 'ip' },
  { key: 'ipDst', oxm: 12, size: 4, name: 'ip_dst', kind: 'ip' },
  { key: 'tcpSrc', oxm: 13, size: 2, name: 'tcp_src', kind: 'decimal' },
  { key: 'tcpDst', oxm: 14, size: 2, name: 'tcp_dst', kind: 'decimal' },
  { key: 'udpSrc', oxm: 15, size: 2, name: 'udp_src', kind: 'decimal' },
  { key: 'udpDst', oxm: 16, size: 2, name: 'udp_dst', kind: 'decimal' },
  { key: 'arpOp', oxm: 21, size: 2, name: 'arp_op', kind: 'decimal' },
  { key: 'arpSpa', oxm: 22, size: 4, name: 'arp_spa', kind: 'ip' },
  { key: 'arpTpa', oxm: 23, size: 4, name: 'arp_tpa', kind: 'ip' },
  { key: 'arpSha', oxm: 24, size: 6, name: 'arp_sha', kind: 'mac' },
  { key: 'arpTha', oxm: 25, size: 6, name: 'arp_tha', kind: 'mac' },
  { key: 'mplsLabel', oxm: 34, size: 4, bits: 20, name: 'mpls_label', kind: 'decimal' },
  { key: 'mplsTc', oxm: 35, size: 1, bits: 3, name: 'mpls_tc', kind: 'decimal' },
  { key: 'mplsBos', oxm: 36, size: 1, bits: 1, name: 'mpls_bos', kind: 'decimal' },
];

/** A field's value as a switch holds it: no bit outside the mask, and no mask when every bit counts. */
export interface Bits {
  readonly value: number;
  readonly mask?: number;
}

const VLAN_PRESENT = 0x1000;

/** Bitwise and, for values wider than the 32 bits of `&`. */
export const and = (a: number, b: number): number => ((a / 2 ** 32) & (b / 2 ** 32)) * 2 ** 32 + ((a & b) >>> 0);

const prefixMask = (length: number) => 2 ** 32 - 2 ** (32 - length);

function parsePrefix(length: string): number {
  if (!/^\d+$/.test(length) || Number(length) > 32) throw new Error(`"/${length}" is not an IPv4 prefix length`);
  return prefixMask(Number(length));
}

export function toBits(field: Field, value: FieldValue): Bits {
  if (field.kind === 'vlan') return { value: value === 'none' ? 0 : VLAN_PRESENT | Number(value) };
  if (typeof value === 'number') return { value };
  const [address = '', suffix] = value.split('/');
  const bits = field.kind === 'mac' ? macToNumber(address) : ipToNumber(address);
  if (suffix === undefined) return { value: bits };
  const mask = field.kind === 'mac' ? macToNumber(suffix) : parsePrefix(suffix);
  return mask === 256 ** field.size - 1 ? { value: bits } : { value: and(bits, mask), mask };
}

/** `undefined` when a `Match` cannot express the bits, as with a masked TCP port. */
export function fromBits(field: Field, { value, mask }: Bits): FieldValue | undefined {
  if (field.kind === 'mac')
    return mask === undefined ? numberToMac(value) : `${numberToMac(value)}/${numberToMac(mask)}`;
  if (field.kind === 'ip') {
    if (mask === undefined) return numberToIp(value);
    const length = Math.clz32(~mask);
    return prefixMask(length) === mask ? `${numberToIp(value)}/${length}` : undefined;
  }
  if (mask !== undefined || !Number.isSafeInteger(value)) return undefined;
  if (field.kind === 'vlan') return value === 0 ? 'none' : value & ~VLAN_PRESENT;
  return value;
}

/** The fields that a match constrains, in canonical order. */
export function constraints(match: Match): [Field, Bits][] {
  const found: [Field, Bits][] = [];
  for (const field of FIELDS) {
    const value = match[field.key];
    if (value === undefined) continue;
    const bits = toBits(field, value);
    if (bits.mask !== 0) found.push([field, bits]);
  }
  return found;
}

/** The field that a set-field action writes. */
export function onlyField(match: Match): [Field, Bits] {
  const [first, ...others] = constraints(match);
  if (!first || others.length > 0 || first[1].mask !== undefined) {
    throw new Error(`set-field takes one field without a mask, not ${JSON.stringify(match)}`);
  }
  return first;
}

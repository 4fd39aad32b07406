import type { FieldKey } from './fields.js';

/** A field as Open vSwitch's extension actions name it. */
export interface NamedField {
  /** The same field of a `Match`, where there is one. */
  readonly key?: FieldKey;
  /** Its NXM or OXM header on the wire. */
  readonly header: number;
  readonly bits: number;
}

/** Some bits of a field. Bit 0 is the least significant. */
export interface Subfield {
  readonly field: NamedField;
  readonly offset: number;
  readonly bits: number;
}

const CLASSES = { NXM_OF: 0, NXM_NX: 1, OXM_OF: 0x8000 } as const;
type Row = readonly [prefix: keyof typeof CLASSES, name: string, number: number, bits: number, key?: FieldKey];

const ROWS: readonly Row[] = [
  ['NXM_OF', 'in_port', 0, 16, 'inPort'],
  ['NXM_OF', 'eth_dst', 1, 48, 'ethDst'],
  ['NXM_OF', 'eth_src', 2, 48, 'ethSrc'],
  ['NXM_OF', 'eth_type', 3, 16, 'ethType'],
  ['NXM_OF', 'vlan_tci', 4, 16],
  ['NXM_OF', 'ip_proto', 6, 8, 'ipProto'],
  ['NXM_OF', 'ip_src', 7, 32, 'ipSrc'],
  ['NXM_OF', 'ip_dst', 8, 32, 'ipDst'],
  ['NXM_OF', 'tcp_src', 9, 16, 'tcpSrc'],
  ['NXM_OF', 'tcp_dst', 10, 16, 'tcpDst'],
  ['NXM_OF', 'udp_src', 11, 16, 'udpSrc'],
  ['NXM_OF', 'udp_dst', 12, 16, 'udpDst'],
  ['NXM_OF', 'arp_op', 15, 16, 'arpOp'],
  ['NXM_OF', 'arp_spa', 16, 32, 'arpSpa'],
  ['NXM_OF', 'arp_tpa', 17, 32, 'arpTpa'],
  ['NXM_NX', 'arp_sha', 17, 48, 'arpSha'],
  ['NXM_NX', 'arp_tha', 18, 48, 'arpTha'],
  ['NXM_NX', 'ip_ttl', 29, 8],
  ['NXM_NX', 'tcp_flags', 34, 12],
  ['OXM_OF', 'metadata', 2, 64, 'metadata'],
  ['OXM_OF', 'mpls_label', 34, 20, 'mplsLabel'],
  ...Array.from({ length: 16 }, (_, number): Row => ['NXM_NX', `reg${number}`, number, 32]),
];

const BY_NAME = new Map(
  ROWS.flatMap(([prefix, name, number, bits, key]) => {
    const bytes = bits === 8 ? 1 : 2 * Math.ceil(bits / 16);
    const field: NamedField = { key, bits, header: CLASSES[prefix] * 2 ** 16 + (number << 9) + bytes };
    const short = name === 'ip_ttl' ? 'nw_ttl' : name;
    return [short, `${prefix}_${name.toUpperCase()}`].map((each) => [each, field] as const);
  }),
);

export const isFieldName = (text: string): boolean => BY_NAME.has(text.replace(/\[.*/, ''));

/** Reads `eth_dst`, `NXM_OF_ETH_DST[]`, `reg0[3]` or `reg0[0..7]`. */
export function parseSubfield(text: string): Subfield {
  const [, name = '', first, last = first] = /^(\w+)(?:\[(?:(\d+)(?:\.\.(\d+))?)?\])?$/.exec(text) ?? [];
  const field = BY_NAME.get(name);
  if (!field) throw new Error(`"${text}" is no field that ibctl knows`);
  const [offset, end] = first === undefined ? [0, field.bits] : [Number(first), Number(last) + 1];
  if (offset >= end || end > field.bits)
    throw new Error(`${name} has the bits 0..${field.bits - 1}, not those of ${text}`);
  return { field, offset, bits: end - offset };
}

// One-hot ids: each domain is one bit of a MAC address, so a mask can match any set of domains.
import { macToNumber, numberToMac } from './addresses.js';

/** An address has 48 bits, of which one marks it as a group's and one as locally administered. */
export const MAX_DOMAINS = 46;

/** Bit N stands for the domain with id N. */
export type DomainSet = bigint;

const LOCAL_UNICAST = 0x02_00_00_00_00_00n;
const WHOLE_ADDRESS = 0xff_ff_ff_ff_ff_ffn;
/** The two reserved bits are the lowest of the first byte, and come after these. */
const LOW_BITS = 40n;

const toMac = (bits: bigint) => numberToMac(Number(bits));
const addressBits = (set: DomainSet) => (set % (1n << LOW_BITS)) | ((set >> LOW_BITS) << (LOW_BITS + 2n));

export const setOf = (ids: readonly number[]): DomainSet => ids.reduce((set, id) => set | (1n << BigInt(id)), 0n);

const ALL_IDS = Array.from({ length: MAX_DOMAINS }, (_, id) => id);

export const membersOf = (set: DomainSet): number[] => ALL_IDS.filter((id) => (set >> BigInt(id)) & 1n);

export const domainMac = (id: number): string => toMac(LOCAL_UNICAST | addressBits(setOf([id])));

/** The address without any domain's bit, which every mask matches. */
export const NOBODY_MAC = toMac(LOCAL_UNICAST);

const IDS_BY_ADDRESS = new Map(ALL_IDS.map((id) => [macToNumber(domainMac(id)), id]));

/** Undefined unless the address is exactly one domain's. */
export const domainAt = (mac: string): number | undefined => IDS_BY_ADDRESS.get(macToNumber(mac));

/** Matches the addresses of these domains: a mask cannot ask for any one of their bits, so it forbids all others. */
export function anyOf(set: DomainSet): string {
  const [only, second] = membersOf(set);
  if (only !== undefined && second === undefined) return domainMac(only);
  return `${NOBODY_MAC}/${toMac(WHOLE_ADDRESS & ~addressBits(set))}`;
}

// On a tree, a frame's destination MAC address is replaced: four bytes name the tree and the direction, and two are the
// end of the destination's IP address.
import { createHash } from 'node:crypto';
import { ipToNumber, type NetworkView, numberToMac, portKey } from '../index.js';
import type { Tree } from './redundant-trees.js';

export type Direction = 'up' | 'down';

const HOSTS = 2 ** 16;
/** The low three bits of the first byte: a direction, and the mark of a local unicast address. */
const FLAGS = { mask: 0x0700_0000, up: 0x0200_0000, down: 0x0600_0000 } as const;

/**
 * A digest of the tree's cables. A tree that changes thus gets a new name, and is built beside the old one before any
 * frame is sent along it; and any leader gives the same tree the same name.
 */
export function nameOf(view: NetworkView, root: string, tree: Tree): number {
  const ends = [...tree.values()].flatMap(({ link }) => view.links[link] ?? []).map(({ a, b }) => [a, b].map(portKey));
  return createHash('sha256').update(`${root} ${ends.sort()}`).digest().readUInt32BE() & ~FLAGS.mask;
}

const prefix = (name: number, direction: Direction) => ((name | FLAGS[direction]) >>> 0) * HOSTS;

export const treeAddress = (name: number, direction: Direction, ip: string): string =>
  numberToMac(prefix(name, direction) + (ipToNumber(ip) % HOSTS));

/** Matches every destination on one tree. */
export const alongTree = (name: number, direction: Direction): string =>
  `${numberToMac(prefix(name, direction))}/ff:ff:ff:ff:00:00`;

/** Matches one destination on every tree. */
export const boundFor = (ip: string): string => `${numberToMac(ipToNumber(ip) % HOSTS)}/00:00:00:00:ff:ff`;

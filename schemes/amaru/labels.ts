import { numberToMac } from '../agent.js';

/** The output ports on a way from the controller's switch, in binary: `/01/110/`. That switch itself has `/`. */
export type Label = string;

export const ROOT: Label = '/';
/** A label travels as a MAC address: one byte that marks it as a label, its fields, and zeros. */
export const LABEL_BITS = 40;
const MARK = 0x0a * 2 ** LABEL_BITS;

export const fieldsOf = (label: Label): string[] => label.split('/').filter(Boolean);
export const bitsOf = (label: Label): number => label.replaceAll('/', '').length;
export const isLabel = (text: string): boolean => /^\/([01]+\/)*$/.test(text) && bitsOf(text) <= LABEL_BITS;

/** A switch's fields are as wide as its highest port needs. No port is 0, so zeros end a label. */
export const widthFor = (highestPort: number): number => highestPort.toString(2).length;

export const extended = (label: Label, port: number, width: number): Label =>
  `${label}${port.toString(2).padStart(width, '0')}/`;

export const macOf = (label: Label): string =>
  numberToMac(MARK + Number.parseInt(fieldsOf(label).join('').padEnd(LABEL_BITS, '0'), 2));

/** Matches the label and all that begin with it. */
export const prefixOf = (label: Label): string =>
  `${macOf(label)}/${numberToMac(2 ** 48 - 2 ** (LABEL_BITS - bitsOf(label)))}`;

/** A label, and the port that it came from. */
export interface Way {
  readonly label: Label;
  readonly port: number;
}

export interface Limits {
  readonly labels: number;
  readonly sharedFields: number;
}

/** The ways to hold: those held that are still offered, oldest first, and then the shortest that differ enough. */
export function chooseWays(held: readonly Way[], offered: readonly Way[], { labels, sharedFields }: Limits): Way[] {
  const start = (label: Label) => label.split('/', sharedFields + 1).join();
  const isLike = (one: Label, other: Label) =>
    one.startsWith(other) || other.startsWith(one) || start(one) === start(other);
  const ways = held.filter((way) => offered.some(({ label, port }) => label === way.label && port === way.port));
  for (const way of offered.toSorted((one, other) => bitsOf(one.label) - bitsOf(other.label))) {
    if (ways.length < labels && !ways.some(({ label }) => isLike(label, way.label))) ways.push(way);
  }
  return ways;
}

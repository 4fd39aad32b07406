import type { Cable, CableEnd } from '../../lab/lab.js';

export interface Count {
  readonly frames: number;
  readonly bytes: number;
}

/** A switch's interface counters at one moment. They belong to the cable's end, and so outlive a loss of power. */
export interface Reading {
  readonly at: number;
  readonly ports: ReadonlyMap<number, { readonly in: Count; readonly out: Count }>;
}

/** The last reading before a moment and the first after it. */
export type Bracket = readonly [before: Reading, after: Reading];

const NOTHING: Count = { frames: 0, bytes: 0 };
const UNPLUGGED = { in: NOTHING, out: NOTHING };

/** The counters at a moment, if they rose evenly between the two readings. */
export function readingAt([before, after]: Bracket, at: number): Reading {
  const share = at >= after.at ? 1 : at <= before.at ? 0 : (at - before.at) / (after.at - before.at);
  const between = (from: Count, to: Count): Count => ({
    frames: from.frames + share * (to.frames - from.frames),
    bytes: from.bytes + share * (to.bytes - from.bytes),
  });
  const ports = [...after.ports].map(([port, later]) => {
    const earlier = before.ports.get(port) ?? UNPLUGGED;
    return [port, { in: between(earlier.in, later.in), out: between(earlier.out, later.out) }] as const;
  });
  return { at, ports: new Map(ports) };
}

export type Readings = ReadonlyMap<string, Reading>;

/**
 * What each end of each cable sent between two rounds of readings, and in what time. For a switch without power, what
 * its neighbour received stands in.
 */
export function sentOn(cables: readonly Cable[], first: Readings, last: Readings): (Count & { overMs: number })[] {
  const counted = ({ node, port }: CableEnd, direction: 'in' | 'out') => {
    const [earlier, later] = [first.get(node), last.get(node)];
    if (!later) return undefined;
    const from = (earlier?.ports.get(port) ?? UNPLUGGED)[direction];
    const to = (later.ports.get(port) ?? UNPLUGGED)[direction];
    return {
      frames: to.frames - from.frames,
      bytes: to.bytes - from.bytes,
      overMs: later.at - (earlier?.at ?? -Infinity),
    };
  };
  return cables
    .flatMap(([one, other]) => [
      counted(one, 'out') ?? counted(other, 'in'),
      counted(other, 'out') ?? counted(one, 'in'),
    ])
    .filter((count) => count !== undefined);
}

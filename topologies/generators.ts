import type { Graph } from './graph.js';
import { seededRandom, shuffle } from './random.js';
import { components } from './traversal.js';

/** A link between two switches by their numbers, from 1. */
export type Pair = readonly [number, number];

export function numberedGraph(size: number, pairs: readonly Pair[]): Graph {
  return { switches: range(1, size).map((n) => `S${n}`), links: pairs.map(([a, b]) => [`S${a}`, `S${b}`]) };
}

/** `first` to `last`, both included. */
export function range(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, offset) => first + offset);
}

function chain(stops: readonly number[]): Pair[] {
  return stops.slice(1).map((stop, index) => [stops[index] as number, stop]);
}

export function line(size: number): Pair[] {
  return chain(range(1, size));
}

export function ring(size: number): Pair[] {
  return [...line(size), [1, size]];
}

export function star(size: number): Pair[] {
  return range(2, size).map((leaf) => [1, leaf]);
}

export function complete(size: number): Pair[] {
  return range(1, size).flatMap((a) => range(a + 1, size).map((b): Pair => [a, b]));
}

export function binaryTree(size: number): Pair[] {
  return range(2, size).map((child) => [Math.floor(child / 2), child]);
}

/** Two lines leave S1; the first is the longer one if they differ. */
export function doubleChain(size: number): Pair[] {
  const firstEnd = Math.floor(size / 2) + 1;
  return [...line(firstEnd), ...chain([1, ...range(firstEnd + 1, size)])];
}

/** A square, numbered row by row. */
export function grid(size: number): Pair[] {
  const side = Math.sqrt(size);
  return range(1, size).flatMap((n) => {
    const pairs: Pair[] = [];
    if (n % side !== 0) pairs.push([n, n + 1]);
    if (n + side <= size) pairs.push([n, n + side]);
    return pairs;
  });
}

export function diagonalGrid(size: number): Pair[] {
  const side = Math.sqrt(size);
  const cells = range(1, size - side).filter((topLeft) => topLeft % side !== 0);
  return [
    ...grid(size),
    ...cells.flatMap((n): Pair[] => [
      [n, n + side + 1],
      [n + 1, n + side],
    ]),
  ];
}

/** The ports of each switch in a fat tree of that size, which has 5 k² / 4 switches; undefined if there is none. */
export function fatTreePorts(size: number): number | undefined {
  const half = Math.sqrt(size / 5);
  return half >= 1 && Number.isInteger(half) ? 2 * half : undefined;
}

/** After Al-Fares, Loukissas and Vahdat: the core switches, then pod by pod its aggregation and its edge switches. */
export function fatTree(size: number): Pair[] {
  const half = (fatTreePorts(size) ?? 2) / 2;
  const offsets = range(0, half - 1);
  return range(0, 2 * half - 1).flatMap((pod) => {
    const first = half * half + pod * 2 * half + 1;
    return offsets.flatMap((column) => [
      ...offsets.map((core): Pair => [column * half + core + 1, first + column]),
      ...offsets.map((edge): Pair => [first + column, first + half + edge]),
    ]);
  });
}

/** The spines come first, and each is linked to every leaf. */
export function leafSpine(size: number, spines: number): Pair[] {
  return range(1, spines).flatMap((spine) => range(spines + 1, size).map((leaf): Pair => [spine, leaf]));
}

/** The depth of the lines that `switches` form in Sakic's rings: the squarest shape that is no deeper than wide. */
export function lineDepth(switches: number): number | undefined {
  return range(2, Math.floor(Math.sqrt(switches))).findLast((depth) => switches % depth === 0);
}

/** The lines of a 1-ring, each from its head on the ring to its far end. */
function ringLines(size: number): number[][] {
  const depth = lineDepth(size - 1) ?? 1;
  const width = (size - 1) / depth;
  return range(0, width - 1).map((index) => {
    const second = width + 2 + index * (depth - 1);
    return [index + 2, ...range(second, second + depth - 2)];
  });
}

/** A ring of S1 and further switches, each of which heads a line. */
export function oneRing(size: number): Pair[] {
  const lines = ringLines(size);
  return [...ring(lines.length + 1), ...lines.flatMap(chain)];
}

/** A 1-ring whose far ends close into a second ring through the last switch. */
export function twoRing(size: number): Pair[] {
  const ends = ringLines(size - 1).map((stops) => Math.max(...stops));
  return [...oneRing(size - 1), ...chain(ends), [Math.min(...ends), size], [Math.max(...ends), size]];
}

/** A connected graph without parallel links in which every switch has `degree` links; 2 <= degree < size. */
export function randomRegular(size: number, degree: number, seed: number): Pair[] {
  const random = seededRandom(seed);
  const key = ([a, b]: Pair) => a * size + b;

  // Pairs off free ports at random and deals the misfits again (after Steger and Wormald).
  const pairPorts = (ports: number): Map<number, Pair> => {
    const pairs = new Map<number, Pair>();
    let free = range(1, size).flatMap((n) => Array<number>(ports).fill(n));
    for (let deals = 0; free.length > 0; deals++) {
      if (deals === 50) return pairPorts(ports);
      const dealt = shuffle(random, free);
      free = [];
      while (dealt.length > 0) {
        const ends = dealt.splice(-2);
        const pair: Pair = [Math.min(...ends), Math.max(...ends)];
        if (pair[0] === pair[1] || pairs.has(key(pair))) free.push(...ends);
        else pairs.set(key(pair), pair);
      }
    }
    return pairs;
  };

  // Pairing seldom comes out even in a dense graph, so there the missing links are drawn instead.
  if (degree >= size / 2) {
    const missing = pairPorts(size - 1 - degree);
    return complete(size).filter((pair) => !missing.has(key(pair)));
  }
  for (;;) {
    const pairs = [...pairPorts(degree).values()].sort((a, b) => key(a) - key(b));
    if (components(numberedGraph(size, pairs)).length === 1) return pairs;
  }
}

import { kilometresBetween } from './distance.js';
import { numberedGraph, type Pair, range } from './generators.js';
import type { Topology } from './graph.js';
import { seededRandom } from './random.js';

/** Kdl, the largest network of the Internet Topology Zoo, has 754 switches and 899 links: a tree and 146 more. */
const RINGS_PER_SWITCH = 146 / 754;
const SQUARE_KM_PER_TOWN = 4000;
const WIDTH_TO_HEIGHT = 2;

interface Town {
  readonly x: number;
  readonly y: number;
}

/**
 * A carrier's fibre network: towns at random on a plain, numbered from west to east, joined by the least fibre that
 * connects them, and then by short links that close long rings. Most switches lie on chains.
 */
export function longHaul(size: number, seed: number): Omit<Topology, 'name'> {
  const random = seededRandom(seed);
  const height = Math.sqrt((size * SQUARE_KM_PER_TOWN) / WIDTH_TO_HEIGHT);
  // Whole metres, so that no machine's rounding can change which link is the shorter.
  const metres = (km: number) => Math.floor(random() * km * 1000);
  const towns = range(1, size)
    .map(() => ({ x: metres(height * WIDTH_TO_HEIGHT), y: metres(height) }))
    .sort((a, b) => a.x - b.x);

  const pairs = shortestTree(towns);
  closeRings(towns, pairs, Math.round(size * RINGS_PER_SWITCH));
  pairs.sort(([a, b], [c, d]) => a - c || b - d);
  const place = (index: number) => ({ x: (towns[index] as Town).x / 1000, y: (towns[index] as Town).y / 1000 });
  return {
    ...numberedGraph(
      size,
      pairs.map(([a, b]) => [a + 1, b + 1]),
    ),
    linkFacts: pairs.map(([a, b]) => ({ lengthKm: kilometresBetween(place(a), place(b)) })),
  };
}

function squaredGap(towns: readonly Town[], a: number, b: number): number {
  const [from, to] = [towns[a] as Town, towns[b] as Town];
  return (from.x - to.x) * (from.x - to.x) + (from.y - to.y) * (from.y - to.y);
}

/** Prim's algorithm. Here and below, towns count from 0. */
function shortestTree(towns: readonly Town[]): Pair[] {
  const pairs: Pair[] = [];
  const outside = range(1, towns.length - 1);
  const gaps = new Float64Array(towns.length).fill(Infinity);
  const nearest = new Int32Array(towns.length);
  for (let latest = 0; outside.length > 0; ) {
    let [best, least] = [0, Infinity];
    for (let index = 0; index < outside.length; index++) {
      const town = outside[index] as number;
      const gap = squaredGap(towns, town, latest);
      if (gap < (gaps[town] as number)) {
        gaps[town] = gap;
        nearest[town] = latest;
      }
      if ((gaps[town] as number) < least) {
        best = index;
        least = gaps[town] as number;
      }
    }
    latest = outside.splice(best, 1)[0] as number;
    const other = nearest[latest] as number;
    pairs.push([Math.min(latest, other), Math.max(latest, other)]);
  }
  return pairs;
}

/** Adds `count` links, from dead ends first, each closing a ring that is as long as can still be found. */
function closeRings(towns: readonly Town[], pairs: Pair[], count: number): void {
  const linked = towns.map((): number[] => []);
  const join = ([a, b]: Pair) => {
    linked[a]?.push(b);
    linked[b]?.push(a);
  };
  pairs.forEach(join);
  const lastReachedIn = new Int32Array(towns.length);
  let search = 0;
  const isWithin = (hops: number, [from, to]: Pair) => {
    let front = [from];
    lastReachedIn[from] = ++search;
    for (let spent = 0; spent < hops; spent++) {
      const further: number[] = [];
      for (const town of front) {
        for (const next of linked[town] ?? []) {
          if (next === to) return true;
          if (lastReachedIn[next] !== search) further.push(next);
          lastReachedIn[next] = search;
        }
      }
      front = further;
    }
    return false;
  };

  const reach = 6 * SQUARE_KM_PER_TOWN * 1e6;
  const deadEnds = (pair: Pair) => pair.filter((town) => linked[town]?.length === 1).length;
  const candidates: { pair: Pair; cost: number }[] = [];
  for (let a = 0; a < towns.length; a++) {
    for (let b = a + 1; b < towns.length; b++) {
      // Towns go from west to east, so the rest are farther still.
      if (((towns[b] as Town).x - (towns[a] as Town).x) ** 2 >= reach) break;
      const gap = squaredGap(towns, a, b);
      if (gap < reach) candidates.push({ pair: [a, b], cost: gap / 3 ** deadEnds([a, b]) });
    }
  }
  candidates.sort((a, b) => a.cost - b.cost);

  const wanted = pairs.length + count;
  for (const hops of [7, 3, 1]) {
    for (const { pair } of candidates) {
      if (pairs.length === wanted) return;
      if (isWithin(hops, pair)) continue;
      pairs.push(pair);
      join(pair);
    }
  }
}

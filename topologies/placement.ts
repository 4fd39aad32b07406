import { range } from './generators.js';
import type { Topology } from './graph.js';
import { distances } from './traversal.js';

/** Table 6 of Sakic et al. 2020. It has no row for 2-ring-8, which follows 2-ring-6. */
const THREE_CONTROLLERS = new Map([
  ['ring-4', 'S1 S2 S3'],
  ['ring-8', 'S1 S4 S6'],
  ['ring-16', 'S1 S6 S11'],
  ['grid-4', 'S1 S2 S3'],
  ['grid-9', 'S1 S5 S9'],
  ['1-ring-5', 'S1 S4 S5'],
  ['1-ring-7', 'S1 S3 S7'],
  ['1-ring-10', 'S1 S3 S10'],
  ['2-ring-6', 'S1 S3 S6'],
  ['2-ring-8', 'S1 S3 S8'],
  ['2-ring-11', 'S1 S7 S11'],
]);

/**
 * The switches at which C1, C2... attach: the paper's where it has a placement, otherwise the first switch and others
 * spread far from each other. Controllers share switches only when they outnumber them.
 */
export function placeControllers(topology: Topology, count: number): string[] {
  const published = count === 3 ? THREE_CONTROLLERS.get(topology.name)?.split(' ') : undefined;
  if (published?.every((name) => topology.switches.includes(name))) return published;

  const known = placements.get(topology) ?? new Map<number, string[]>();
  const places = known.get(count) ?? spreadApart(topology, count);
  placements.set(topology, known.set(count, places));
  return [...places];
}

/** The search is slow on a large topology, and a sweep asks for it again with every case. */
const placements = new WeakMap<Topology, Map<number, string[]>>();

function spreadApart(topology: Topology, count: number): string[] {
  const { switches } = topology;
  const wanted = Math.min(count, switches.length);
  // Two starts: equal steps through the numbering, which suits rings, and farthest-first, which suits the rest.
  const stepped = range(0, wanted - 1).map((step) => switches[Math.floor((step * switches.length) / wanted)] as string);
  const farthest = switches.slice(0, 1);
  while (farthest.length < wanted) farthest.push(remotest(topology, farthest));
  for (const start of [stepped, farthest]) moveApart(topology, start);

  const best = closestPair(topology, stepped) > closestPair(topology, farthest) ? stepped : farthest;
  const places = switches.filter((name) => best.includes(name));
  return range(0, count - 1).map((index) => places[index % wanted] as string);
}

/** Each place but the first moves away from the rest in turn, for as long as that gains room. */
function moveApart(topology: Topology, places: string[]): void {
  for (let moved = true; moved; ) {
    moved = false;
    for (const [index, place] of places.entries()) {
      if (index === 0) continue;
      places[index] = remotest(topology, places.toSpliced(index, 1), place);
      moved ||= places[index] !== place;
    }
  }
}

function closestPair(topology: Topology, places: string[]): number {
  const gaps = places.flatMap((from, index) => {
    const hops = distances(topology, from);
    return places.slice(index + 1).map((to) => hops.get(to) ?? Infinity);
  });
  return Math.min(...gaps);
}

/** The switch farthest from the nearest of `taken`; of equals, `preferred` or else the first. */
function remotest(topology: Topology, taken: string[], preferred?: string): string {
  const hops = taken.map((name) => distances(topology, name));
  const room = (name: string) => Math.min(...hops.map((from) => from.get(name) ?? Infinity));
  const candidates = preferred === undefined ? topology.switches : [preferred, ...topology.switches];
  return candidates.reduce((best, name) => (room(name) > room(best) ? name : best));
}

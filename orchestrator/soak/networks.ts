import { line, numberedGraph, type Pair, range, ring } from '../../topologies/generators.js';
import type { Topology } from '../../topologies/graph.js';
import { pick, type Random, shuffle } from '../../topologies/random.js';

export const FEWEST_SWITCHES = 4;

/** A whole number from `least` to `most`. */
export function between(random: Random, least: number, most: number): number {
  return least + Math.floor(random() * (most - least + 1));
}

/** Hangs the switches from `first` on from earlier ones, each continuing the last one's chain with that chance. */
function branches(random: Random, first: number, size: number, chain: number): Pair[] {
  return range(first, size).map((next) => [random() < chain ? next - 1 : between(random, 1, next - 1), next]);
}

/** Any two switches, so now and then a link comes to lie beside another. */
function chords(random: Random, size: number, count: number): Pair[] {
  return range(1, count).map(() => {
    const [a = 1, b = 2] = shuffle(random, range(1, size));
    return [a, b];
  });
}

const SHAPES: Readonly<Record<string, (random: Random, size: number) => Pair[]>> = {
  /** With a chord or a spur at times. */
  ring(random, size) {
    const around = size - between(random, 0, Math.floor(size / 4));
    return [
      ...ring(around),
      ...branches(random, around + 1, size, 0.5),
      ...chords(random, around, between(random, 0, 1)),
    ];
  },
  mesh: (random, size) => [...ring(size), ...chords(random, size, between(random, Math.ceil(size / 3), size))],
  /** With chains, and at times one link that closes a ring. */
  tree: (random, size) => [...branches(random, 2, size, 0.6), ...chords(random, size, between(random, 0, 1))],
  /** One hub or two, with leaves that have a link to one or to both. */
  hubs(random, size) {
    const hubs = range(1, between(random, 1, 2));
    const homes = () => (random() < 0.6 ? hubs : [pick(random, hubs)]);
    const spokes = range(hubs.length + 1, size).flatMap((leaf) => homes().map((hub): Pair => [hub, leaf]));
    return [...line(hubs.length), ...spokes];
  },
};

/** A connected network. Its switches are numbered at random, since schemes break ties by their addresses. */
export function drawNetwork(random: Random, mostSwitches: number): Topology {
  const [shape, wire] = pick(random, Object.entries(SHAPES));
  const size = between(random, FEWEST_SWITCHES, mostSwitches);
  const numbers = shuffle(random, range(1, size));
  const pairs = wire(random, size).map(([a, b]): Pair => [numbers[a - 1] as number, numbers[b - 1] as number]);
  return { name: `${shape} of ${size}`, ...numberedGraph(size, pairs) };
}

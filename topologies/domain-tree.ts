import { numberedGraph, type Pair, range } from './generators.js';
import type { Topology } from './graph.js';

export interface TreeShape {
  /** Domains. */
  readonly count: number;
  /** The most children of a domain. */
  readonly fanout: number;
  /** Switches in each domain. */
  readonly size: number;
}

/**
 * A tree of domains, filled level by level. Each is a line with its parent at the first switch and its children at the
 * last. The ends of the last domain's border link are labelled, so that one event can name it in a tree of any shape.
 */
export function domainTree({ count, fanout, size }: TreeShape): { topology: Topology; domains: string[][] } {
  const members = range(0, count - 1).map((domain) => range(domain * size + 1, (domain + 1) * size));
  const inner = members.flatMap((numbers) => numbers.slice(1).map((number): Pair => [number - 1, number]));
  const borders = range(1, count - 1).map((child): Pair => [Math.ceil(child / fanout) * size, child * size + 1]);
  const labels = borders.slice(-1).flatMap(([parent, newest]) => [
    [`S${parent}`, 'parent'],
    [`S${newest}`, 'newest'],
  ]);
  return {
    topology: {
      name: `domain-tree-${count}-fanout-${fanout}`,
      ...numberedGraph(count * size, [...inner, ...borders]),
      labels: Object.fromEntries(labels),
    },
    domains: members.map((numbers) => numbers.map((number) => `S${number}`)),
  };
}

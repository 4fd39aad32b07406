import fc from 'fast-check';
import { numberedGraph, type Pair } from './generators.js';
import type { Graph } from './graph.js';

/** `1-2 2-3` is the line S1, S2, S3. */
export function graphOf(links: string): Graph {
  const pairs = links.split(' ').map((link) => link.split('-').map(Number) as [number, number]);
  return numberedGraph(Math.max(...pairs.flat()), pairs);
}

/** The links in the notation of `graphOf`. */
export function linksOf(graph: Graph): string {
  return graph.links.map((link) => link.join('-').replaceAll('S', '')).join(' ');
}

/** Small enough for brute force; some have parallel links and some are not connected. */
export const smallGraphs = fc.integer({ min: 2, max: 8 }).chain((size) => {
  const end = fc.noBias(fc.integer({ min: 1, max: size }));
  const link = fc.tuple(end, end).filter(([a, b]: Pair) => a !== b);
  return fc
    .array(link, { minLength: size - 1, maxLength: 2 * size, size: 'max' })
    .map((pairs) => numberedGraph(size, pairs));
});

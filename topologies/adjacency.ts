import type { Graph } from './graph.js';

export interface Neighbour {
  readonly name: string;
  /** Index of the link that leads there. */
  readonly link: number;
}

const adjacencies = new WeakMap<Graph, Map<string, Neighbour[]>>();

/** One entry per cable of the switch, in link order. Graphs are immutable, so the table is built once for each. */
export function neighbours(graph: Graph, of: string): readonly Neighbour[] {
  let adjacency = adjacencies.get(graph);
  if (!adjacency) {
    adjacency = new Map(graph.switches.map((name) => [name, []]));
    for (const [link, [a, b]] of graph.links.entries()) {
      adjacency.get(a)?.push({ name: b, link });
      adjacency.get(b)?.push({ name: a, link });
    }
    adjacencies.set(graph, adjacency);
  }
  return adjacency.get(of) ?? [];
}

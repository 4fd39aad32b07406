import { neighbours } from './adjacency.js';
import type { Graph, Path } from './graph.js';

export interface Uplink {
  parent: string;
  link: number;
}

/** The uplink of every switch that `root` reaches, parents before children. The root itself has no entry. */
export function shortestPathTree(graph: Graph, root: string): Map<string, Uplink> {
  return growTree(graph, root);
}

/** Breadth first, and no further than it takes to reach `goal`. */
function growTree(graph: Graph, root: string, goal?: string): Map<string, Uplink> {
  const tree = new Map<string, Uplink>();
  const queue = [root];
  for (const parent of queue) {
    for (const { name, link } of neighbours(graph, parent)) {
      if (name === root || tree.has(name)) continue;
      tree.set(name, { parent, link });
      if (name === goal) return tree;
      queue.push(name);
    }
  }
  return tree;
}

/** Hops to every switch that `from` reaches, nearest first. */
export function distances(graph: Graph, from: string): Map<string, number> {
  const hops = new Map<string, number>();
  if (graph.switches.includes(from)) hops.set(from, 0);
  for (const [current, distance] of hops) {
    for (const { name } of neighbours(graph, current)) {
      if (!hops.has(name)) hops.set(name, distance + 1);
    }
  }
  return hops;
}

/** `distances` from every switch, as rows and columns in the order of the switches; 0 where there is no way. */
export function hopMatrix(graph: Graph): Uint16Array[] {
  const positions = new Map(graph.switches.map((name, index) => [name, index]));
  const adjacent = graph.switches.map((from) =>
    neighbours(graph, from).flatMap(({ name }) => positions.get(name) ?? []),
  );
  return adjacent.map((_, from) => {
    const hops = new Uint16Array(adjacent.length);
    const queue = [from];
    for (const current of queue) {
      for (const next of adjacent[current] as number[]) {
        if (next === from || hops[next] !== 0) continue;
        hops[next] = (hops[current] as number) + 1;
        queue.push(next);
      }
    }
    return hops;
  });
}

/** The connected parts. Parts and their switches keep the graph's order, so the first part holds the first switch. */
export function components(graph: Graph): string[][] {
  const parts: string[][] = [];
  const partOf = new Map<string, string[]>();
  for (const name of graph.switches) {
    let part = partOf.get(name);
    if (!part) {
      part = [];
      parts.push(part);
      for (const member of distances(graph, name).keys()) partOf.set(member, part);
    }
    part.push(name);
  }
  return parts;
}

/** The path of fewest hops, or of least `cost` if given. Costs are not negative; `Infinity` bars a link. */
export function shortestPath(
  graph: Graph,
  from: string,
  to: string,
  cost?: (linkIndex: number) => number,
): Path | undefined {
  const tree = cost ? cheapestPathTree(graph, from, to, cost) : growTree(graph, from, to);
  if (from === to ? !graph.switches.includes(from) : !tree.has(to)) return undefined;
  const switches = [to];
  const links: number[] = [];
  for (let uplink = tree.get(to); uplink; uplink = tree.get(uplink.parent)) {
    switches.push(uplink.parent);
    links.push(uplink.link);
  }
  return { switches: switches.reverse(), links: links.reverse() };
}

/** Dijkstra's algorithm. The frontier of a sparse network is small, so a scan serves as well as a heap. */
function cheapestPathTree(
  graph: Graph,
  root: string,
  goal: string,
  cost: (linkIndex: number) => number,
): Map<string, Uplink> {
  const tree = new Map<string, Uplink>();
  const settled = new Set<string>();
  const frontier = new Map([[root, 0]]);
  while (frontier.size > 0) {
    let [parent, spent] = [goal, Infinity];
    frontier.forEach((total, name) => {
      if (total >= spent) return;
      parent = name;
      spent = total;
    });
    if (parent === goal) break;
    frontier.delete(parent);
    settled.add(parent);
    for (const { name, link } of neighbours(graph, parent)) {
      if (settled.has(name)) continue;
      const total = spent + cost(link);
      if (total < (frontier.get(name) ?? Infinity)) {
        frontier.set(name, total);
        tree.set(name, { parent, link });
      }
    }
  }
  return tree;
}

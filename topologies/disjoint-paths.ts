import { type Arc, FlowNetwork, type Vertex } from './flow-network.js';
import type { Graph, Path } from './graph.js';

export interface DisjointPaths {
  /** Distinct paths, shortest first; fewer than asked for where the graph has no use for more. */
  paths: Path[];
  /**
   * `switches`: as many paths as asked for, sharing only their ends. `links`: as many, sharing a switch but no link.
   * `partly`: the graph does not have that many link-disjoint paths.
   */
  disjoint: 'switches' | 'links' | 'partly';
}

/** The cost of the `nth` path over an arc. */
type Price = (arc: Arc, nth: number) => number;

/**
 * `count` maximally disjoint paths, as a minimum-cost flow: fewest repeated uses of links, then of switches, then
 * fewest hops in all. Unlike repeated Dijkstra, a later path can reroute an earlier one that stands in its way.
 * Every hop has a cost, so the paths together hold no directed cycle, and frames copied along them cannot loop.
 */
export function disjointPaths(graph: Graph, from: string, to: string, count: number): DisjointPaths {
  const network = FlowNetwork.of(graph);
  const source = network.exits.get(from);
  const sink = network.entries.get(to);
  if (!source || !sink) return { paths: [], disjoint: 'partly' };
  if (from === to) return { paths: [{ switches: [from], links: [] }], disjoint: 'switches' };

  // Each penalty outweighs all that the lesser criteria can add up to.
  const sharedSwitch = count * graph.switches.length;
  const sharedLink = sharedSwitch * sharedSwitch;
  const price: Price = (arc, nth) => {
    if (arc.link === undefined) return nth > 1 ? sharedSwitch : 0;
    return nth > 1 ? sharedLink + 1 : 1;
  };
  for (let sent = 0; sent < count; sent++) {
    findCheapestRoutes(network, source, price);
    if (!sink.via) return { paths: [], disjoint: 'partly' };
    network.augment(sink);
  }

  const shared = network.arcs.filter((arc) => arc.flow > 1);
  const paths = takePaths(source, sink).sort((a, b) => a.links.length - b.links.length);
  if (shared.length === 0) return { paths, disjoint: 'switches' };
  return { paths, disjoint: shared.every((arc) => arc.link === undefined) ? 'links' : 'partly' };
}

/** Bellman-Ford with a queue, since cancelling flow refunds its price and so makes costs negative. */
function findCheapestRoutes(network: FlowNetwork, source: Vertex, price: Price): void {
  network.startSearch(source);
  const queue = [source];
  const relax = (vertex: Vertex, via: Arc, cost: number) => {
    if (cost >= vertex.cost) return;
    vertex.cost = cost;
    vertex.via = via;
    if (!vertex.queued) queue.push(vertex);
    vertex.queued = true;
  };
  for (const vertex of queue) {
    vertex.queued = false;
    for (const arc of vertex.outgoing) relax(arc.head, arc, vertex.cost + price(arc, arc.flow + 1));
    for (const arc of vertex.incoming) {
      if (arc.flow > 0) relax(arc.tail, arc, vertex.cost - price(arc, arc.flow));
    }
  }
}

/** Drains the flow path by path. Following the fullest arcs keeps shared stretches together, in few distinct paths. */
function takePaths(source: Vertex, sink: Vertex): Path[] {
  const paths: Path[] = [];
  while (source.outgoing.some((arc) => arc.flow > 0)) {
    const route: Arc[] = [];
    for (let vertex = source; vertex !== sink; ) {
      const fullest = vertex.outgoing.reduce((best, arc) => (arc.flow > best.flow ? arc : best));
      route.push(fullest);
      vertex = fullest.head;
    }
    const copies = Math.min(...route.map((arc) => arc.flow));
    const switches = [source.name];
    const links: number[] = [];
    for (const arc of route) {
      arc.flow -= copies;
      if (arc.link === undefined) continue;
      switches.push(arc.head.name);
      links.push(arc.link);
    }
    paths.push({ switches, links });
  }
  return paths;
}

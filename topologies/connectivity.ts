import { neighbours } from './adjacency.js';
import { type Arc, FlowNetwork, type Vertex } from './flow-network.js';
import type { Graph } from './graph.js';
import { components, hopMatrix } from './traversal.js';

/** The most hops between two switches; undefined if the graph is not connected. */
export function diameter(graph: Graph): number | undefined {
  if (components(graph).length !== 1) return undefined;
  return Math.max(...hopMatrix(graph).map((row) => row.reduce((most, hops) => Math.max(most, hops))));
}

/** The fewest links whose loss splits the graph. Parallel links count one by one. */
export function edgeConnectivity(graph: Graph): number {
  const [first, ...others] = graph.switches;
  if (first === undefined || components(graph).length > 1) return 0;
  if (bridges(graph).length > 0) return 1;
  let fewest = Math.min(...graph.switches.map((name) => neighbours(graph, name).length));
  // No smaller cut runs between the switches checked so far, so paths from the next may end at any of them.
  const checked = new Set([first]);
  for (const other of others) {
    if (fewest === 2) break;
    fewest = countDisjointPaths(graph, other, checked, { upTo: fewest, perSwitch: Infinity });
    checked.add(other);
  }
  return fewest;
}

/** The fewest switches whose loss splits the graph or leaves a single switch. */
export function nodeConnectivity(graph: Graph): number {
  if (components(graph).length !== 1) return 0;
  if (articulationSwitches(graph).length > 0) return 1;
  const adjacentTo = (name: string) => new Set(neighbours(graph, name).map((neighbour) => neighbour.name));
  const pivot = graph.switches.reduce((best, name) => (adjacentTo(name).size < adjacentTo(best).size ? name : best));
  const around = [...adjacentTo(pivot)];
  let fewest = around.length;
  // Esfahanian and Hakimi: a smallest cut parts the pivot from some switch, or holds it and parts two of its neighbours.
  for (const [index, from] of [pivot, ...around].entries()) {
    const inseparable = adjacentTo(from);
    for (const other of from === pivot ? graph.switches : around.slice(index)) {
      if (fewest <= 2) return fewest;
      if (other === from || inseparable.has(other)) continue;
      fewest = countDisjointPaths(graph, other, inseparable, { upTo: fewest, perSwitch: 1 });
      inseparable.add(other);
    }
  }
  return fewest;
}

/** The indexes of the links whose loss alone cuts switches off. */
export function bridges(graph: Graph): number[] {
  return [...weakPoints(graph).links].sort((a, b) => a - b);
}

/** The switches whose loss alone cuts others off. */
export function articulationSwitches(graph: Graph): string[] {
  const { switches } = weakPoints(graph);
  return graph.switches.filter((name) => switches.has(name));
}

/** Tarjan's depth-first search: a subtree hangs by its parent unless some link leads from it to an earlier switch. */
function weakPoints(graph: Graph): { links: Set<number>; switches: Set<string> } {
  const links = new Set<number>();
  const switches = new Set<string>();
  const visitOrder = new Map<string, number>();
  const earliestReached = (current: string, uplink?: number): number => {
    const order = visitOrder.size;
    visitOrder.set(current, order);
    let earliest = order;
    let hanging = 0;
    for (const { name, link } of neighbours(graph, current)) {
      if (link === uplink) continue;
      const known = visitOrder.get(name);
      const reached = known ?? earliestReached(name, link);
      earliest = Math.min(earliest, reached);
      if (known !== undefined) continue;
      if (reached > order) links.add(link);
      if (reached >= order) hanging++;
    }
    if (hanging > (uplink === undefined ? 1 : 0)) switches.add(current);
    return earliest;
  };
  for (const name of graph.switches) if (!visitOrder.has(name)) earliestReached(name);
  return { links, switches };
}

/** The most paths from a switch to any of `targets`, one a link: a maximum flow, by breadth-first augmenting paths. */
function countDisjointPaths(
  graph: Graph,
  from: string,
  targets: ReadonlySet<string>,
  limit: { upTo: number; perSwitch: number },
): number {
  const network = FlowNetwork.of(graph);
  const source = network.exits.get(from) as Vertex;
  for (let found = 0; found < limit.upTo; found++) {
    network.startSearch(source);
    const queue = [source];
    let sink: Vertex | undefined;
    const reach = (vertex: Vertex, via: Arc) => {
      if (vertex.via || vertex === source) return;
      vertex.via = via;
      queue.push(vertex);
      if (via.link === undefined && via.head === vertex && targets.has(vertex.name)) sink = vertex;
    };
    for (const vertex of queue) {
      if (sink) break;
      for (const arc of vertex.outgoing) {
        if (arc.flow < (arc.link === undefined ? limit.perSwitch : 1)) reach(arc.head, arc);
      }
      for (const arc of vertex.incoming) if (arc.flow > 0) reach(arc.tail, arc);
    }
    if (!sink) return found;
    network.augment(sink);
  }
  return limit.upTo;
}

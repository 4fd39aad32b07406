import type { Graph } from './graph.js';

export interface Vertex {
  readonly name: string;
  readonly outgoing: Arc[];
  readonly incoming: Arc[];
  /** Scratch space of the search in progress. */
  cost: number;
  queued: boolean;
  via: Arc | undefined;
}

export interface Arc {
  readonly tail: Vertex;
  readonly head: Vertex;
  /** The link it runs along; undefined for the arc through a switch. */
  readonly link: number | undefined;
  flow: number;
}

/**
 * A graph with each switch split into an entry and an exit, joined by an arc, and each link as an arc either way.
 * The use of a switch can then be priced or limited just like the use of a link.
 */
export class FlowNetwork {
  private static readonly cache = new WeakMap<Graph, FlowNetwork>();

  readonly arcs: Arc[] = [];
  readonly vertices: Vertex[] = [];
  readonly entries = new Map<string, Vertex>();
  readonly exits = new Map<string, Vertex>();

  /** The graph's one network, emptied of flow. It is valid until the next call for the same graph. */
  static of(graph: Graph): FlowNetwork {
    const network = FlowNetwork.cache.get(graph) ?? new FlowNetwork(graph);
    FlowNetwork.cache.set(graph, network);
    for (const arc of network.arcs) arc.flow = 0;
    return network;
  }

  private constructor(graph: Graph) {
    for (const name of graph.switches) {
      this.addArc(this.addVertex(name, this.entries), this.addVertex(name, this.exits), undefined);
    }
    for (const [link, [a, b]] of graph.links.entries()) {
      this.addArc(this.exits.get(a), this.entries.get(b), link);
      this.addArc(this.exits.get(b), this.entries.get(a), link);
    }
  }

  startSearch(source: Vertex): void {
    for (const vertex of this.vertices) {
      vertex.cost = Infinity;
      vertex.queued = false;
      vertex.via = undefined;
    }
    source.cost = 0;
  }

  /** Sends one unit along the route that the search found to `sink`; against an arc, that cancels a unit. */
  augment(sink: Vertex): void {
    for (let vertex = sink; vertex.via; ) {
      const arc = vertex.via;
      const forward = arc.head === vertex;
      arc.flow += forward ? 1 : -1;
      vertex = forward ? arc.tail : arc.head;
    }
  }

  private addVertex(name: string, side: Map<string, Vertex>): Vertex {
    const vertex: Vertex = { name, outgoing: [], incoming: [], cost: Infinity, queued: false, via: undefined };
    this.vertices.push(vertex);
    side.set(name, vertex);
    return vertex;
  }

  private addArc(tail: Vertex | undefined, head: Vertex | undefined, link: number | undefined): void {
    if (!tail || !head) return;
    const arc = { tail, head, link, flow: 0 };
    this.arcs.push(arc);
    tail.outgoing.push(arc);
    head.incoming.push(arc);
  }
}

import { neighbours } from './adjacency.js';
import { articulationSwitches, bridges, diameter, edgeConnectivity, nodeConnectivity } from './connectivity.js';
import type { Link, Topology } from './graph.js';
import { components } from './traversal.js';

/** A topology with the figures that bound what any scheme can do on it: what `topology show --json` prints. */
export interface TopologySummary extends Required<Omit<Topology, 'ids'>> {
  readonly connected: boolean;
  readonly components: string[][];
  /** In hops; null if the graph is not connected. */
  readonly diameter: number | null;
  readonly degree: { min: number; mean: number; max: number };
  readonly edgeConnectivity: number;
  readonly nodeConnectivity: number;
  readonly bridges: Link[];
  readonly articulationSwitches: string[];
}

export function summarise(topology: Topology): TopologySummary {
  const { name, switches, links, labels = {}, linkFacts = [], unclearFacts = [], notes = [] } = topology;
  const { hosts = [], datapathIds = {}, ports = [] } = topology;
  const parts = components(topology);
  const degrees = switches.map((each) => neighbours(topology, each).length);
  return {
    name,
    switches,
    links,
    labels,
    linkFacts,
    unclearFacts,
    hosts,
    datapathIds,
    ports,
    notes,
    connected: parts.length === 1,
    components: parts,
    diameter: diameter(topology) ?? null,
    degree: { min: Math.min(...degrees), mean: (2 * links.length) / switches.length, max: Math.max(...degrees) },
    edgeConnectivity: edgeConnectivity(topology),
    nodeConnectivity: nodeConnectivity(topology),
    bridges: bridges(topology).map((index) => links[index] as Link),
    articulationSwitches: articulationSwitches(topology),
  };
}

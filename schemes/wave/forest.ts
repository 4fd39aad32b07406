import { disjointPaths, type Graph, type Path, shortestPathTree, type Uplink } from '../index.js';
import { redundantTrees, type Tree } from './redundant-trees.js';

/** The trees that lead to one root. */
export interface Forest {
  readonly trees: readonly Tree[];
  /** For each switch that reaches the root, and for the root, the trees that carry its frames. */
  readonly usedBy: ReadonlyMap<string, readonly Tree[]>;
}

/** Trees that give every switch `k + 1` paths to the root, as disjoint as the graph allows. */
export function forestOf(graph: Graph, root: string, k: number): Forest {
  const shortest = shortestPathTree(graph, root);
  if (k > 1) return packedPaths(graph, root, [...shortest.keys()], k + 1);
  const trees = k === 1 ? redundantTrees(graph, root) : [shortest];
  return { trees, usedBy: new Map([root, ...shortest.keys()].map((id) => [id, trees])) };
}

/** No method is known that finds `count` independent trees in any graph. Each path joins the first tree that agrees. */
function packedPaths(graph: Graph, root: string, switches: readonly string[], count: number): Forest {
  const trees: Map<string, Uplink>[] = [new Map()];
  const pack = ({ switches: along, links }: Path): Tree => {
    const hops = links.map((link, at) => ({ id: along[at] as string, parent: along[at + 1] as string, link }));
    let tree = trees.find((other) => hops.every(({ id, link }) => (other.get(id)?.link ?? link) === link));
    if (!tree) {
      tree = new Map();
      trees.push(tree);
    }
    for (const { id, parent, link } of hops.toReversed()) tree.set(id, { parent, link });
    return tree;
  };
  const usedBy = new Map(switches.map((id) => [id, disjointPaths(graph, id, root, count).paths.map(pack)]));
  return { trees, usedBy: usedBy.set(root, trees.slice(0, 1)) };
}

export function pathUp(tree: Tree, start: string): Path {
  const [switches, links]: [string[], number[]] = [[start], []];
  for (let hop = tree.get(start); hop; hop = tree.get(hop.parent)) {
    switches.push(hop.parent);
    links.push(hop.link);
  }
  return { switches, links };
}

/** For each switch with children, the one with the most switches behind it. */
export function heavyChildren(tree: Tree): Map<string, string> {
  const sizes = new Map<string, number>();
  const sizeOf = (id: string) => sizes.get(id) ?? 1;
  const heavy = new Map<string, string>();
  for (const [id, { parent }] of [...tree].reverse()) {
    sizes.set(parent, sizeOf(parent) + sizeOf(id));
    const rival = heavy.get(parent);
    if (rival === undefined || (sizeOf(id) - sizeOf(rival) || (id < rival ? 1 : -1)) > 0) heavy.set(parent, id);
  }
  return heavy;
}

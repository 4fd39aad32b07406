import { type Graph, shortestPathTree, type Uplink } from '../index.js';

/** Each switch's next hop towards the root, in an order where it comes after that hop. */
export type Tree = ReadonlyMap<string, Uplink>;

/** A part of the graph without a cut switch. Its root counts as both the lowest and the highest in `order`. */
interface Block {
  readonly root: string;
  readonly order: string[];
}

/** A path that leaves the covered switches at `from` and comes back at `to`. It has one more link than new switches. */
interface Ear {
  readonly from: string;
  readonly to: string;
  readonly switches: readonly string[];
  readonly links: readonly number[];
}

/**
 * Two spanning trees whose paths from any switch to the root share only what every path must cross (Médard et al.
 * 1999; RFC 7811 calls them maximally redundant). The graph is covered ear by ear, shortest first, and each ear is
 * ranked between its two ends. One tree then always descends in rank and the other ascends, so they cannot meet.
 */
export function redundantTrees(graph: Graph, root: string): [Tree, Tree] {
  const shortest = shortestPathTree(graph, root);
  const [down, up] = [new Map<string, Uplink>(), new Map<string, Uplink>()];
  const blocks = new Map<string, Block>();
  const covered = (name: string) => name === root || blocks.has(name);

  const climb = (start: string) => {
    const [switches, links]: [string[], number[]] = [[], []];
    let end = start;
    for (let hop = shortest.get(end); hop && !covered(end); hop = shortest.get(end)) {
      switches.push(end);
      links.push(hop.link);
      end = hop.parent;
    }
    return { end, switches, links };
  };
  const earThrough = (link: number): Ear | undefined => {
    const [one, other] = (graph.links[link] ?? []).map(climb);
    if (!one || !other || one.switches.at(-1) === other.switches.at(-1)) return undefined;
    const switches = [...one.switches.toReversed(), ...other.switches];
    return { from: one.end, to: other.end, switches, links: [...one.links.toReversed(), link, ...other.links] };
  };
  const cover = (ear: Ear) => {
    const block = blockOf(ear, blocks);
    const rank = (name: string) => block.order.indexOf(name);
    const { from, to, switches, links } = rank(ear.from) <= rank(ear.to) ? ear : turned(ear);
    block.order.splice(rank(from) + 1, 0, ...switches);
    const walk = [from, ...switches, to];
    const hop = (parent: number, link: number) => ({ parent: walk[parent] as string, link: links[link] as number });
    switches.forEach((name, position) => {
      blocks.set(name, block);
      down.set(name, hop(position, position));
    });
    for (let position = switches.length; position > 0; position--)
      up.set(walk[position] as string, hop(position + 1, position));
  };

  const treeLinks = new Set([...shortest.values()].map(({ link }) => link));
  const depth = (link: number) => (graph.links[link] ?? []).reduce((sum, end) => sum + climb(end).links.length, 0);
  const chords = graph.links
    .flatMap(([end], link) =>
      !treeLinks.has(link) && (end === root || shortest.has(end)) ? [{ link, depth: depth(link) }] : [],
    )
    .sort((one, other) => one.depth - other.depth);

  while (blocks.size < shortest.size) {
    const before = blocks.size;
    let closed: Ear | undefined;
    for (const { link } of chords) {
      const ear = earThrough(link);
      if (ear && ear.from !== ear.to) cover(ear);
      else closed ??= ear;
    }
    if (blocks.size > before) continue;
    // No block can grow, so the next one starts: with a cycle if there is one, else across the bridges.
    if (closed) cover(closed);
    else {
      for (const [name, { parent, link }] of [...shortest].filter(
        ([name, hop]) => !covered(name) && covered(hop.parent),
      )) {
        cover({ from: parent, to: parent, switches: [name], links: [link, link] });
      }
    }
  }
  return [down, up];
}

function blockOf({ from, to }: Ear, blocks: ReadonlyMap<string, Block>): Block {
  const [one, other] = [blocks.get(from), blocks.get(to)];
  if (from === to) return { root: from, order: [] };
  return (one && (one === other || one.root === to) ? one : other) as Block;
}

function turned({ from, to, switches, links }: Ear): Ear {
  return { from: to, to: from, switches: switches.toReversed(), links: links.toReversed() };
}

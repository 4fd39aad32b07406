import { linkKey } from '../../protocols/control-plane.js';
import { disjointPaths } from '../../topologies/disjoint-paths.js';
import type { Graph, Path } from '../../topologies/graph.js';
import { graphOf, type NetworkView } from '../network-view.js';

type Paths = ReturnType<typeof disjointPaths>;

/**
 * Finds `count` maximally disjoint paths, and keeps those of the unbroken network that a failure has spared wherever
 * they can be topped up. A path that does not change also outlasts a second failure that nobody has noticed yet.
 */
export function steadyPaths(view: NetworkView, count: number): (from: string, to: string) => Paths {
  const present = inFixedOrder(view, []);
  const unbroken = view.formerLinks.length > 0 && count > 1 ? inFixedOrder(view, view.formerLinks) : undefined;
  const graph = graphOf(view);

  return (from, to) => {
    const best = present(from, to, count);
    const spared = unbroken?.(from, to, count).paths.filter(({ links }) =>
      links.every((index) => index < view.links.length),
    );
    if (!spared?.length || from === to) return best;
    let possible = count;
    while (possible > 1 && (possible === count ? best : present(from, to, possible)).disjoint !== 'switches')
      possible--;
    if (possible < 2 || !sharesNothing(spared)) return best;
    const more = possible > spared.length ? avoiding(graph, spared, possible - spared.length) : [];
    return more ? { paths: [...spared, ...more], disjoint: possible === count ? 'switches' : 'partly' } : best;
  };
}

/** Ties between paths are broken by the order of switches and links, which must not depend on what has failed. */
function inFixedOrder(view: NetworkView, extra: NetworkView['links']) {
  const sorted = [...view.links, ...extra]
    .map((link, index) => ({ link, index, key: linkKey(link) }))
    .sort((one, other) => (one.key < other.key ? -1 : 1));
  const ids = new Set([...view.switches.map(({ id }) => id), ...extra.flatMap(({ a, b }) => [a.switch, b.switch])]);
  const graph = graphOf({ switches: [...ids].sort().map((id) => ({ id })), links: sorted.map(({ link }) => link) });
  return (from: string, to: string, count: number) => renumbered(disjointPaths(graph, from, to, count), sorted);
}

function renumbered({ paths, disjoint }: Paths, origins: readonly { index: number }[]): Paths {
  return {
    paths: paths.map(({ switches, links }) => ({
      switches,
      links: links.flatMap((link) => origins[link]?.index ?? []),
    })),
    disjoint,
  };
}

const inner = ({ switches }: Path) => switches.slice(1, -1);

function sharesNothing(paths: readonly Path[]): boolean {
  const parts = paths.flatMap((path) => [...inner(path), ...path.links]);
  return new Set(parts).size === parts.length;
}

/** Further paths between the same two switches that touch neither these nor each other, if there are so many. */
function avoiding(graph: Graph, taken: readonly Path[], count: number): readonly Path[] | undefined {
  const [switches, links] = [new Set(taken.flatMap(inner)), new Set(taken.flatMap((path) => path.links))];
  const free = graph.links.flatMap((ends, index) =>
    links.has(index) || ends.some((end) => switches.has(end)) ? [] : [{ ends, index }],
  );
  const [from = '', to = ''] = [taken[0]?.switches[0], taken[0]?.switches.at(-1)];
  const found = renumbered(
    disjointPaths({ switches: graph.switches, links: free.map(({ ends }) => ends) }, from, to, count),
    free,
  );
  return found.disjoint === 'switches' && found.paths.length === count ? found.paths : undefined;
}

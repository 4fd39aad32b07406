import type { DiscoveredLink } from '../../protocols/control-plane.js';

/**
 * The spanning tree that carries new switches' traffic (Sakic, sections 4.5 and 5.3.1), as keys of the network's links.
 * A link stays in it for as long as it works, so the old and the new tree together never form a loop while switches
 * change over.
 */
export function virtualTree(before: readonly string[], network: ReadonlyMap<string, DiscoveredLink>): string[] {
  const parents = new Map<string, string>();
  const rootOf = (id: string): string => {
    const parent = parents.get(id);
    if (parent === undefined) return id;
    const root = rootOf(parent);
    parents.set(id, root);
    return root;
  };
  return [...new Set([...before, ...network.keys()])].filter((key) => {
    const link = network.get(key);
    if (!link || rootOf(link.a.switch) === rootOf(link.b.switch)) return false;
    parents.set(rootOf(link.a.switch), rootOf(link.b.switch));
    return true;
  });
}

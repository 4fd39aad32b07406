import { type DiscoveredLink, linkKey } from '../../protocols/control-plane.js';

type Links = ReadonlyMap<string, DiscoveredLink>;

/**
 * The spanning tree that carries new switches' traffic (Sakic, sections 4.5 and 5.3.1). A link stays in it for as long
 * as it works, so the old and the new tree together never form a loop while switches change over.
 */
export class VirtualTree {
  /** The tree to change to, by the links that a failure takes out of the present one. */
  private alternatives = new Map<string, string[]>();
  private preparedFor = '';

  constructor(public links: readonly string[] = []) {}

  /** Follows the network. Returns true if a precomputed alternative was used. */
  update(network: Links): boolean {
    const failed = this.links.filter((key) => !network.has(key));
    const alternative = this.alternatives.get(failed.join());
    const usable = alternative?.every((key) => network.has(key)) ? alternative : undefined;
    const next = span(usable ?? this.links, network);
    if (failed.length > 0 || next.length !== this.links.length) this.alternatives.clear();
    this.links = next;
    return usable !== undefined;
  }

  /** Computes the alternative for the failure of each tree link and of each switch. */
  prepare(network: Links): void {
    const signature = [...network.keys()].join();
    if (this.alternatives.size > 0 && signature === this.preparedFor) return;
    this.preparedFor = signature;
    const links = [...network.values()];
    const switches = new Set(links.flatMap(({ a, b }) => [a.switch, b.switch]));
    const failures = [
      ...this.links.map((key) => new Set([key])),
      ...[...switches].map(
        (id) => new Set(links.filter(({ a, b }) => a.switch === id || b.switch === id).map(linkKey)),
      ),
    ];
    this.alternatives = new Map(
      failures.map((failed) => [
        this.links.filter((key) => failed.has(key)).join(),
        span(this.links, new Map([...network].filter(([key]) => !failed.has(key)))),
      ]),
    );
  }
}

/** A spanning forest that takes the preferred links first. */
function span(preferred: readonly string[], network: Links): string[] {
  const parents = new Map<string, string>();
  const rootOf = (id: string): string => {
    const parent = parents.get(id);
    if (parent === undefined) return id;
    const root = rootOf(parent);
    parents.set(id, root);
    return root;
  };
  return [...new Set([...preferred, ...network.keys()])].filter((key) => {
    const link = network.get(key);
    if (!link || rootOf(link.a.switch) === rootOf(link.b.switch)) return false;
    parents.set(rootOf(link.a.switch), rootOf(link.b.switch));
    return true;
  });
}

import { type DiscoveredLink, linkKey } from '../../../protocols/control-plane.js';
import type { RouteResult } from '../../results/result.js';
import type { WiredLink, Wiring } from '../../testbed/wiring.js';
import type { BuiltinContext } from './context.js';

export function wiredLinkKey(wiring: Wiring, { cable: [a, b] }: WiredLink): string {
  return linkKey({
    a: { switch: wiring.macOf(a.node), port: a.port },
    b: { switch: wiring.macOf(b.node), port: b.port },
  });
}

/** Translates indexes into the discovered links to indexes into the wired ones. */
export function wiredIndexes(
  wiring: Wiring,
  links: readonly DiscoveredLink[],
): (indexes: readonly number[]) => number[] {
  const byKey = new Map(wiring.links.map((link) => [wiredLinkKey(wiring, link), link.index]));
  const wired = links.map((link) => byKey.get(linkKey(link)));
  return (indexes) => indexes.flatMap((index) => wired[index] ?? []);
}

/** The control paths that the leader last settled on, in the lab's names and link indexes. */
export function settledRoutes({ wiring, state }: Pick<BuiltinContext, 'wiring' | 'state'>): RouteResult[] {
  return [...state.lastSettled.values()].flatMap(({ links, routes }) => {
    const toWired = wiredIndexes(wiring, links);
    return routes.map(({ from, to, paths, disjoint }) => ({
      from: wiring.nameOf(from) ?? from,
      to,
      paths: paths.map(toWired),
      disjoint,
    }));
  });
}

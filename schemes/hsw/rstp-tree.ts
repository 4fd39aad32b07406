import { components, graphOf, type NetworkView } from '../index.js';
import { among, endsOf, placedControllers } from './backbone.js';

/**
 * The ports of each of these switches that RSTP holds open, which are those that LLDP has crossed. Undefined while the
 * view is behind: a switch or the leader's majority is not placed yet, or a link that RSTP has closed still counts.
 */
export function openPorts(view: NetworkView, ids: readonly string[]): Record<string, number[]> | undefined {
  const placed = placedControllers(view).filter(({ attachment }) => attachment);
  const hasMajority = placed.length > view.controllers.length / 2 && placed.some(({ name }) => name === view.leader);
  const own = graphOf(among(view, new Set(ids)));
  const isForest = own.links.length === own.switches.length - components(own).length;
  if (!hasMajority || !isForest || components(graphOf(view)).length > 1) return undefined;

  const ends = view.links.flatMap(endsOf);
  return Object.fromEntries(ids.map((id) => [id, ends.filter((end) => end.switch === id).map(({ port }) => port)]));
}

import { graphOf, type NetworkView, portRoles, type ViewSwitch } from '../../schemes/network-view.js';
import { disjointPaths } from '../../topologies/disjoint-paths.js';

/**
 * Where a network grows from its leader, a switch joins before the links to its further neighbours can be seen. If it
 * is cut off then, those links are its only way back. So it counts as unexplored until each of its ports has shown a
 * link, or no single failure can cut it off, or the network has stopped growing.
 */
export class UnexploredSwitches {
  readonly ids: Set<string>;

  constructor(stored: Iterable<string>) {
    this.ids = new Set(stored);
  }

  /** The view's switches with their `unexploredPorts`. Those that need none are explored from now on. */
  mark(view: NetworkView): readonly ViewSwitch[] {
    if (this.ids.size === 0) return view.switches;
    const rolesOf = portRoles(view);
    const graph = graphOf(view);
    const homes = view.controllers.flatMap(({ attachment }) => attachment?.switch ?? []);
    const hasTwoWays = (id: string) =>
      homes.length > 0 && homes.every((home) => disjointPaths(graph, id, home, 2).disjoint === 'switches');
    return view.switches.map((node) => {
      if (!this.ids.has(node.id)) return node;
      const { inactive, trunk } = rolesOf(node);
      const unexploredPorts = inactive.filter((port) => !trunk.includes(port) && !node.darkPorts?.includes(port));
      if (unexploredPorts.length > 0 && !hasTwoWays(node.id)) return { ...node, unexploredPorts };
      this.ids.delete(node.id);
      return node;
    });
  }
}

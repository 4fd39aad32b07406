import { type DiscoveredLink, portKey, type SwitchPort } from '../protocols/control-plane.js';
import type { Graph } from '../topologies/graph.js';
import { distances } from '../topologies/traversal.js';

export interface ViewSwitch {
  /** The MAC address of its bridge. */
  readonly id: string;
  readonly ip: string;
  readonly ports: readonly number[];
  /** Those of its ports that have no carrier. */
  readonly darkPorts?: readonly number[];
  /**
   * Only while the network grows from its leader: those that may still show a link, if one failure could cut it off.
   * @experimental
   */
  readonly unexploredPorts?: readonly number[];
}

export interface ViewController {
  readonly name: string;
  readonly ip: string;
  /**
   * Both are absent until its probe is seen. They outlive the controller, but `attachment` not its switch, and `mac` not
   * a switch that was lost before any link had joined it to the other replicas.
   */
  readonly mac?: string;
  readonly attachment?: SwitchPort;
}

/** A switch outside the managed network, and the port that it is let in through. */
export interface Admission {
  readonly switch: string;
  readonly through: SwitchPort;
}

/** What the controllers have learned from packets and committed to their store. */
export interface NetworkView {
  /** For ordering changes only: rules that depended on it would be rewritten by the next leader. */
  readonly leader: string;
  readonly controllers: readonly ViewController[];
  /** Every switch with an OpenFlow session, including those whose links are not known yet. */
  readonly switches: readonly ViewSwitch[];
  readonly links: readonly DiscoveredLink[];
  /** Links that failed, or that lead to switches that were lost. */
  readonly formerLinks: readonly DiscoveredLink[];
  /** The virtual spanning tree, as indexes into `links`. */
  readonly tree: readonly number[];
  readonly admissions: readonly Admission[];
  /** The scheme's own progress, as it last set it. */
  readonly stage: string | null;
}

/** The switches by their ids. Links keep their indexes. */
export function graphOf(view: { switches: readonly { id: string }[]; links: readonly DiscoveredLink[] }): Graph {
  return { switches: view.switches.map(({ id }) => id), links: view.links.map(({ a, b }) => [a.switch, b.switch]) };
}

/** The switches that these links join to one, whether or not they are in the view. */
export function regionOf(switchId: string, links: readonly DiscoveredLink[]): Set<string> {
  const ids = new Set([switchId, ...links.flatMap(({ a, b }) => [a.switch, b.switch])]);
  return new Set(distances(graphOf({ switches: [...ids].map((id) => ({ id })), links }), switchId).keys());
}

/** The port by which a link of the view leaves one of its two switches. */
export function portOn(view: NetworkView, linkIndex: number, switchId: string): number {
  const link = view.links[linkIndex];
  if (!link) throw new Error(`the view has no link ${linkIndex}`);
  return link.a.switch === switchId ? link.a.port : link.b.port;
}

export interface PortRoles {
  /** Ports of the virtual tree, those of controllers included. */
  readonly tree: readonly number[];
  /** Ports that lead, or once led, to another switch. */
  readonly trunk: readonly number[];
  /** Ports with neither a known link nor a controller. */
  readonly inactive: readonly number[];
}

/** Looks at the view once, and then tells each switch's roles. */
export function portRoles(view: NetworkView): (node: ViewSwitch) => PortRoles {
  const endsOf = (links: readonly (DiscoveredLink | undefined)[]) =>
    new Set(links.flatMap((link) => (link ? [portKey(link.a), portKey(link.b)] : [])));
  const linked = endsOf(view.links);
  const former = endsOf(view.formerLinks);
  const inTree = endsOf(view.tree.map((index) => view.links[index]));
  return (node) => {
    const attached = view.controllers.flatMap(({ attachment }) =>
      attachment?.switch === node.id ? [attachment.port] : [],
    );
    const where = (test: (key: string) => boolean) =>
      node.ports.filter((port) => !attached.includes(port) && test(portKey({ switch: node.id, port })));
    return {
      tree: [...attached, ...where((key) => inTree.has(key))].sort((a, b) => a - b),
      trunk: where((key) => linked.has(key) || former.has(key)),
      inactive: where((key) => !linked.has(key)),
    };
  };
}

/** Where a switch sends copies of its own frames, so that it is heard again after it has been cut off. */
export const waysBack = (node: ViewSwitch, trunk: readonly number[]): number[] =>
  node.ports.filter((port) => trunk.includes(port) || node.unexploredPorts?.includes(port));

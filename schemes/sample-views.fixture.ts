import fc from 'fast-check';
import { numberToMac } from '../protocols/addresses.js';
import { smallGraphs } from '../topologies/sample-graphs.fixture.js';
import { components, shortestPathTree } from '../topologies/traversal.js';
import { walk } from './packet-walker.js';

export const macOf = (name) => numberToMac(0x0200_0000_0000 + Number(name.slice(1)));

/** The view of a leader that has discovered this graph, with controllers at the named switches. */
export function viewOf(graph, placement = ['S1']) {
  const switches = graph.switches.map((name) => ({ id: macOf(name), ip: `10.10.1.${name.slice(1)}`, ports: [] }));
  const plug = (name) => {
    const { id, ports } = switches[graph.switches.indexOf(name)];
    return { switch: id, port: ports.push(ports.length + 1) };
  };
  const links = graph.links.map(([a, b]) => ({ a: plug(a), b: plug(b) }));
  const controllers = placement.map((name, index) => ({
    name: `C${index + 1}`,
    ip: `10.10.0.${index + 1}`,
    mac: `02:c0:00:00:00:0${index + 1}`,
    attachment: plug(name),
  }));
  const tree = [...shortestPathTree(graph, placement[0]).values()].map(({ link }) => link);
  return { leader: 'C1', controllers, switches, links, formerLinks: [], tree, admissions: [], stage: null };
}

/** Views of small connected networks, with up to this many controllers anywhere. */
export const smallViews = (maxControllers) =>
  smallGraphs
    .filter((graph) => components(graph).length === 1)
    .chain((graph) =>
      fc
        .array(fc.constantFrom(...graph.switches), { minLength: 1, maxLength: maxControllers })
        .map((placement) => viewOf(graph, placement)),
    );

/** Walks a packet over the view's links, through the rules that `rulesOf` gives for each switch. */
export function walkIn(view, rulesOf, from, packet, failed) {
  const tables = new Map(view.switches.map(({ id }) => [id, { rules: rulesOf(id), groups: [], meters: [] }]));
  const edgePorts = view.controllers.map(({ attachment }) => attachment);
  return walk({ tables, links: view.links, edgePorts, failed }, { switch: from.switch, inPort: from.port }, packet);
}

export const copiesAt = ({ deliveries }, { switch: id, port }) =>
  deliveries.filter((delivery) => delivery.switch === id && delivery.port === port).length;

/** A packet of this kind between two nodes, each a switch or a controller of a view. */
export const between = (traffic, from, to) => ({
  ...traffic,
  ethSrc: from.mac ?? from.id,
  ethDst: to.mac ?? to.id,
  ipSrc: from.ip,
  ipDst: to.ip,
});

import fc from 'fast-check';
import { numberToMac } from '../protocols/addresses.js';
import { smallGraphs } from '../topologies/sample-graphs.fixture.js';
import { components } from '../topologies/traversal.js';
import { viewOf } from './network-view.fixture.js';
import { walk } from './packet-walker.js';

export const macOf = (name) => numberToMac(0x0200_0000_0000 + Number(name.slice(1)));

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

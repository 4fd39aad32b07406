import fc from 'fast-check';
import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../protocols/addresses.js';
import type { Rule } from '../protocols/openflow/rule.js';
import type { Graph } from '../topologies/graph.js';
import { shortestPathTree } from '../topologies/traversal.js';
import type { NetworkView } from './network-view.js';
import type { WalkedNetwork } from './packet-walker.js';
import type { Plan } from './plan.js';

/** The view of a leader that has discovered all of a graph, with controllers at the named switches. */
export function viewOf(
  graph: Graph,
  controllersAt: readonly string[] = ['S1'],
  stage: string | null = null,
): NetworkView {
  const idOf = (name: string) => numberToMac(macToNumber('02:00:00:00:00:01') + graph.switches.indexOf(name));
  const ports = new Map(graph.switches.map((name) => [name, [] as number[]]));
  const plug = (name: string) => {
    const used = ports.get(name) ?? [];
    return { switch: idOf(name), port: used.push(used.length + 1) };
  };
  const links = graph.links.map(([a, b]) => ({ a: plug(a), b: plug(b) }));
  const controllers = controllersAt.map((name, index) => ({
    name: `C${index + 1}`,
    ip: `10.10.0.${index + 1}`,
    mac: `02:c0:00:00:00:0${index + 1}`,
    attachment: plug(name),
  }));
  return {
    leader: 'C1',
    controllers,
    switches: graph.switches.map((name, index) => ({
      id: idOf(name),
      ip: numberToIp(ipToNumber('10.10.1.1') + index),
      ports: ports.get(name) ?? [],
    })),
    links,
    formerLinks: [],
    tree: [...shortestPathTree(graph, controllersAt[0] ?? '').values()].map(({ link }) => link),
    admissions: [],
    stage,
  };
}

/** The switches of a view, each holding its boot rules and its part of a plan. */
export function networkOf(view: NetworkView, plan: Plan, boot: (mac: string) => readonly Rule[]): WalkedNetwork {
  return {
    tables: new Map(
      view.switches.map(({ id }) => [id, { ...plan.of(id), rules: [...boot(id), ...plan.of(id).rules] }]),
    ),
    links: view.links,
    edgePorts: view.controllers.flatMap(({ attachment }) => attachment ?? []),
  };
}

/** Connected graphs of 2 to 9 switches, parallel links included, each with the switches of one or three controllers. */
export const connectedNetworks = fc.integer({ min: 2, max: 9 }).chain((size) => {
  const switches = Array.from({ length: size }, (_, index) => `S${index + 1}`);
  const anySwitch = fc.constantFrom(...switches);
  const spanning = switches
    .slice(1)
    .map((name, index) => fc.tuple(fc.constantFrom(...switches.slice(0, index + 1)), fc.constant(name)));
  return fc
    .tuple(
      fc.tuple(...spanning),
      fc.array(
        fc.tuple(anySwitch, anySwitch).filter(([a, b]) => a !== b),
        { maxLength: size, size: 'max' },
      ),
      fc.oneof(fc.tuple(anySwitch), fc.tuple(anySwitch, anySwitch, anySwitch)),
    )
    .map(([tree, more, controllersAt]) => ({ graph: { switches, links: [...tree, ...more] }, controllersAt }));
});

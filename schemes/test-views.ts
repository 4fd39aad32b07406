// Views and networks for testing a plan without a lab.
import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../protocols/addresses.js';
import type { Rule } from '../protocols/openflow/rule.js';
import { builtInTopology } from '../topologies/built-ins.js';
import type { Graph, Topology } from '../topologies/graph.js';
import { shortestPathTree } from '../topologies/traversal.js';
import type { NetworkView } from './network-view.js';
import type { WalkedNetwork } from './packet-walker.js';
import type { Plan } from './plan.js';

export function graphNamed(name: string): Graph {
  const graph = builtInTopology(name);
  if (!graph) throw new Error(`there is no built-in topology named ${name}; "ibctl topology list" shows them`);
  return graph;
}

/** The view of a leader that has discovered all of a graph or a built-in topology, with controllers at these switches. */
export function viewOf(
  topology: (Graph & Pick<Topology, 'ports'>) | string,
  controllersAt: readonly string[] = ['S1'],
  stage: string | null = null,
): NetworkView {
  const graph: Graph & Pick<Topology, 'ports'> = typeof topology === 'string' ? graphNamed(topology) : topology;
  const stray = controllersAt.find((name) => !graph.switches.includes(name));
  if (stray !== undefined) throw new Error(`the topology has no switch ${stray} to attach a controller to`);
  const idOf = (name: string) => numberToMac(macToNumber('02:00:00:00:00:01') + graph.switches.indexOf(name));
  const ports = new Map(graph.switches.map((name) => [name, [] as number[]]));
  const plug = (name: string, number?: number) => {
    const used = ports.get(name) ?? [];
    const port = number || Math.max(0, ...used) + 1;
    used.push(port);
    return { switch: idOf(name), port };
  };
  const links = graph.links.map(([a, b], index) => ({
    a: plug(a, graph.ports?.[index]?.[0]),
    b: plug(b, graph.ports?.[index]?.[1]),
  }));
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

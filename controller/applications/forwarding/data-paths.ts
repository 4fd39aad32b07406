import { linkKey } from '../../../protocols/control-plane.js';
import type { DataRecovery } from '../../../protocols/data-plane.js';
import { type Action, type Match, output, Port, type Rule } from '../../../protocols/openflow/rule.js';
import { graphOf, type NetworkView } from '../../../schemes/network-view.js';
import { Cookie, Plan, type Stepped } from '../../../schemes/plan.js';
import { enter, merge, protectedPathEntries, staleLabelRule } from '../../../schemes/recovery/protected-path.js';
import { forwardingAlong } from '../../../schemes/rules/forwarding.js';
import { Priority } from '../../../schemes/rules/priorities.js';
import { Traffic } from '../../../schemes/rules/traffic-classes.js';
import { disjointPaths } from '../../../topologies/disjoint-paths.js';
import type { Graph, Path } from '../../../topologies/graph.js';
import { shortestPath } from '../../../topologies/traversal.js';
import { type Flow, type Host, matchOf } from './flow.js';

/** A table of their own keeps thousands of flows out of every control frame's lookup. It lies far beyond the schemes' tables. */
const FLOW_TABLE = 200;
const FlowPriority = { unknown: 0, known: 1 } as const;
/** Beyond every step of the control paths: data is restored after control, and over its paths. */
const FIRST_DATA_STEP = 1_000_000;
const LAST_DATA_STEP = 2_000_000;

/** What a switch does with each flow of one pair of hosts. */
interface Treatment {
  readonly switch: string;
  readonly actions: readonly Action[];
  readonly step: number;
}

/** The way from one host to another. */
interface Way {
  readonly paths: readonly Path[];
  readonly treatments: readonly Treatment[];
  /** What its flows share. */
  readonly shared: Plan;
}

interface Pair {
  readonly source: string;
  readonly destination: string;
  readonly flows: Flow[];
  way?: Way;
  /** The rules of the first `count` flows, which last as long as the treatments stay the same. */
  written?: { readonly treatments: string; readonly rules: Plan; count: number };
}

const dataRule = (table: number, priority: number, match: Match, actions: readonly Action[], step: number) =>
  ({ table, priority, cookie: Cookie.data, match, actions, step }) satisfies Stepped<Rule>;

/**
 * The entries for the hosts' flows. They depend on the view, the hosts and the flows alone. A rule that has not changed
 * stays the same object from plan to plan, which spares the reconciler from comparing its text.
 */
export class DataPaths {
  private readonly pairs = new Map<string, Pair>();
  /** What the ways were found in. */
  private network = '';

  constructor(
    private readonly subnets: readonly string[],
    private readonly recovery: DataRecovery,
  ) {}

  add(flow: Flow): void {
    const { source, destination } = flow;
    const pair = this.pairs.get(`${source}>${destination}`) ?? { source, destination, flows: [] };
    this.pairs.set(`${source}>${destination}`, pair);
    pair.flows.push(flow);
  }

  plan(view: NetworkView, hosts: ReadonlyMap<string, Host>, plan: Plan): void {
    const graph = graphOf(view);
    const present = new Map([...hosts].filter(([, { at }]) => graph.switches.includes(at.switch)));
    const network = JSON.stringify([view.links.map(linkKey), [...present.values()]]);
    if (network !== this.network) for (const pair of this.pairs.values()) pair.way = undefined;
    this.network = network;

    for (const id of graph.switches) this.addSwitchRules(plan, id);
    for (const { ip, at } of present.values()) {
      const unknownFlows = { inPort: at.port, ...Traffic.ip, ipSrc: ip };
      // Last, or a switch that has just come back would report every packet of the flows that it is still being told of.
      plan.add(
        at.switch,
        dataRule(FLOW_TABLE, FlowPriority.unknown, unknownFlows, [output(Port.controller)], LAST_DATA_STEP),
      );
    }
    for (const [name, pair] of this.pairs) {
      const source = present.get(pair.source);
      if (!source) continue;
      pair.way ??= this.findWay(view, graph, name, source, present.get(pair.destination));
      merge(plan, pair.way.shared);
      merge(plan, flowRules(pair, pair.way));
      const [working] = pair.way.paths;
      if (working) plan.dataRoutes.push({ from: pair.source, to: pair.destination, path: working.links });
    }
  }

  private addSwitchRules(plan: Plan, id: string): void {
    const fromHosts = (match: Match, actions: Action[]) => dataRule(0, Priority.data, match, actions, FIRST_DATA_STEP);
    for (const subnet of this.subnets) {
      plan.add(id, fromHosts({ ...Traffic.arp, arpSpa: subnet }, [output(Port.controller)]), {
        ...fromHosts({ ...Traffic.ip, ipSrc: subnet }, []),
        gotoTable: FLOW_TABLE,
      });
    }
    if (this.recovery === 'protection' && !plan.of(id).rules.includes(staleLabelRule)) {
      plan.add(id, { ...staleLabelRule, step: FIRST_DATA_STEP });
    }
  }

  private findWay(view: NetworkView, graph: Graph, name: string, source: Host, destination: Host | undefined): Way {
    const first = source.at.switch;
    const shortest = destination && shortestPath(graph, first, destination.at.switch);
    if (!destination || !shortest) {
      return { paths: [], treatments: [{ switch: first, actions: [], step: FIRST_DATA_STEP }], shared: new Plan() };
    }
    if (this.recovery === 'restoration') {
      const treatments = forwardingAlong(view, [shortest], destination.at.port).map((hop) => ({
        switch: hop.switch,
        actions: hop.outPorts.map(output),
        step: FIRST_DATA_STEP + hop.step,
      }));
      return { paths: [shortest], treatments, shared: new Plan() };
    }
    const { paths } = disjointPaths(graph, first, destination.at.switch, 2);
    const exit = { mac: destination.mac, port: destination.at.port };
    return {
      paths,
      treatments: [{ switch: first, actions: [enter(name)], step: FIRST_DATA_STEP + 1 }],
      shared: protectedPathEntries(view, { name, paths, exit, step: FIRST_DATA_STEP, copies: false }),
    };
  }
}

function flowRules(pair: Pair, way: Way): Plan {
  const treatments = JSON.stringify(way.treatments);
  if (pair.written?.treatments !== treatments) pair.written = { treatments, rules: new Plan(), count: 0 };
  const { written } = pair;
  for (const match of pair.flows.slice(written.count).map(matchOf)) {
    for (const { switch: id, actions, step } of way.treatments) {
      written.rules.add(id, dataRule(FLOW_TABLE, FlowPriority.known, match, actions, step));
    }
  }
  written.count = pair.flows.length;
  return written.rules;
}

import { type Action, type Match, output, Port, type Rule } from '../../protocols/openflow/rule.js';
import { disjointPaths } from '../../topologies/disjoint-paths.js';
import { graphOf, type NetworkView, portRoles, waysBack } from '../network-view.js';
import { Cookie, type Plan, type Stepped } from '../plan.js';
import { reversed } from '../rules/forwarding.js';
import { Priority } from '../rules/priorities.js';
import { Traffic } from '../rules/traffic-classes.js';
import { enter, merge, protectedPathEntries, staleLabelRule } from './protected-path.js';

/** Sharma's 1:1 protection: a working and a backup path each way between every switch and every controller. */
export function addProtectedPaths(plan: Plan, view: NetworkView): void {
  const graph = graphOf(view);
  const rolesOf = portRoles(view);
  for (const node of view.switches) {
    plan.add(node.id, staleLabelRule);
    // A switch that is cut off keeps its labels, which no one else knows by then. It is heard again by these copies.
    const spare = waysBack(node, rolesOf(node).trunk).map(output);
    for (const { name, ip, mac, attachment } of view.controllers) {
      if (!attachment || !mac) continue;
      const { paths, disjoint } = disjointPaths(graph, node.id, attachment.switch, 2);
      if (paths.length === 0) continue;
      plan.routes.push({ from: node.id, to: name, paths: paths.map(({ links }) => links), disjoint });

      const up = { name: `${node.ip}>${ip}`, paths, exit: { mac, port: attachment.port }, step: 0, copies: true };
      const down = {
        ...up,
        name: `${ip}>${node.ip}`,
        paths: paths.map(reversed),
        exit: { mac: node.id, port: Port.local },
      };
      merge(plan, protectedPathEntries(view, up));
      plan.add(node.id, ...entryRules(up.name, Port.local, node.ip, ip, spare));
      if (node.id === attachment.switch) continue;
      merge(plan, protectedPathEntries(view, down));
      plan.add(attachment.switch, ...entryRules(down.name, attachment.port, ip, node.ip, []));
    }
  }
}

function entryRules(path: string, inPort: number, from: string, to: string, spare: Action[]): Stepped<Rule>[] {
  const rule = (match: Match, further: Action[]): Stepped<Rule> => ({
    priority: Priority.pathFromPort,
    cookie: Cookie.path,
    match: { inPort, ...match },
    actions: [enter(path), ...further],
    step: 1,
  });
  return [
    rule({ ...Traffic.arp, arpSpa: from, arpTpa: to }, spare),
    rule({ ...Traffic.tcp, ipSrc: from, ipDst: to }, spare.length > 0 ? [{ kind: 'set-ttl', ttl: 1 }, ...spare] : []),
  ];
}

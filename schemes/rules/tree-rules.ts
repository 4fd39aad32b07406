import { type Action, type Match, output, Port, type Rule } from '../../protocols/openflow/rule.js';
import { type Admission, type NetworkView, portRoles } from '../network-view.js';
import { Cookie, type Plan } from '../plan.js';
import { inactivePortRule } from './discovery-rules.js';
import { Priority } from './priorities.js';
import { Traffic } from './traffic-classes.js';

/** Sakic's network extension rules (Table 4): seven for each tree port, and one for each inactive port. */
export function addTreeRules(plan: Plan, view: NetworkView): void {
  const rolesOf = portRoles(view);
  for (const node of view.switches) {
    const { tree, inactive } = rolesOf(node);
    const admissions = view.admissions.filter(({ through }) => through.switch === node.id);
    plan.add(
      node.id,
      ...tree.flatMap((port) => treePortRules(port, tree)),
      ...inactive.map(inactivePortRule),
      ...admissionRules(admissions, tree),
    );
  }
}

function treePortRules(inPort: number, tree: readonly number[]): Rule[] {
  const others = tree.filter((port) => port !== inPort).map(output);
  // The decrement ends the spare copies that switches send off their paths with a TTL of 1.
  const onward: Action[] = others.length > 0 ? [{ kind: 'dec-ttl' }, ...others] : [];
  const rule = (traffic: Match, actions: Action[]): Rule => ({
    priority: Priority.tree,
    cookie: Cookie.tree,
    match: { inPort, ...traffic },
    actions,
  });
  return [
    rule(Traffic.dhcpFromServer, [output(Port.local), ...onward]),
    rule(Traffic.dhcpFromClient, onward),
    rule(Traffic.sshToSwitch, onward),
    rule(Traffic.sshFromSwitch, onward),
    rule(Traffic.openflowToSwitch, onward),
    rule(Traffic.openflowToController, onward),
    rule(Traffic.arp, others),
  ];
}

/**
 * Joins a port to the tree for one switch's own frames only. What lies behind it may flood or hold an outdated tree,
 * and would close a loop with a full tree port.
 */
function admissionRules(admissions: readonly Admission[], tree: readonly number[]): Rule[] {
  const intoTree = tree.map(output);
  const rule = (match: Match, actions: Action[]): Rule => ({
    priority: Priority.admission,
    cookie: Cookie.admission,
    match,
    actions,
  });
  return [...new Set(admissions.map((admission) => admission.switch))].flatMap((mac) => {
    const ports = admissions.filter((admission) => admission.switch === mac).map(({ through }) => through.port);
    return [
      rule({ ethDst: mac }, [...ports.map(output), ...intoTree]),
      ...ports.flatMap((inPort) => [
        rule({ inPort, ethSrc: mac, ...Traffic.ip }, [{ kind: 'set-ttl', ttl: 255 }, ...intoTree]),
        rule({ inPort, ethSrc: mac, ...Traffic.arp }, intoTree),
      ]),
    ];
  });
}

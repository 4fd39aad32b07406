import { type Action, type Match, output, Port, type Rule } from '../../protocols/openflow/rule.js';
import type { Path } from '../../topologies/graph.js';
import { type NetworkView, portRoles, type ViewController, type ViewSwitch, waysBack } from '../network-view.js';
import { Cookie, type Plan, type Stepped } from '../plan.js';
import { type Forwarding, forwardingAlong, reversed } from './forwarding.js';
import { Priority } from './priorities.js';
import { steadyPaths } from './steady-paths.js';
import { Traffic } from './traffic-classes.js';

const arpBetween = (from: string, to: string): Match => ({ ...Traffic.arp, arpSpa: from, arpTpa: to });
const between = (traffic: Match, from: string, to: string): Match => ({ ...traffic, ipSrc: from, ipDst: to });

/** Hands a switch its own ARP, SSH and OpenFlow, from whichever port. */
export function localRules(node: ViewSwitch): Rule[] {
  return [
    { ...Traffic.arp, arpTpa: node.ip },
    { ...Traffic.sshToSwitch, ipDst: node.ip },
    { ...Traffic.openflowToSwitch, ipDst: node.ip },
  ].map((match) => ({ priority: Priority.local, cookie: Cookie.local, match, actions: [output(Port.local)] }));
}

/** Sakic's resilient rules (section 4.5): control traffic duplicated along `count` maximally disjoint paths a pair. */
export function addReplicatedPaths(plan: Plan, view: NetworkView, count: number): void {
  const rolesOf = portRoles(view);
  const route = router(plan, view, count);
  for (const node of view.switches) {
    const { trunk } = rolesOf(node);
    for (const controller of view.controllers) {
      addSwitchPaths(plan, view, { node, trunk, controller, paths: route(node.id, node.id, controller) });
    }
  }
  addControllerPairs(plan, view, count);
}

function router(plan: Plan, view: NetworkView, count: number) {
  const pathsBetween = steadyPaths(view, count);
  return (from: string, start: string, controller: ViewController): readonly Path[] => {
    if (!controller.attachment) return [];
    const { paths, disjoint } = pathsBetween(start, controller.attachment.switch);
    if (paths.length > 0)
      plan.routes.push({ from, to: controller.name, paths: paths.map(({ links }) => links), disjoint });
    return paths;
  };
}

/** The same among the controllers alone. */
export function addControllerPairs(plan: Plan, view: NetworkView, count: number): void {
  const route = router(plan, view, count);
  view.controllers.forEach((one, position) => {
    for (const other of view.controllers.slice(position + 1)) {
      const paths = one.attachment ? route(one.name, one.attachment.switch, other) : [];
      addControllerPaths(plan, view, one, other, paths);
      addControllerPaths(plan, view, other, one, paths.map(reversed));
    }
  });
}

interface SwitchRoute {
  readonly node: ViewSwitch;
  readonly trunk: readonly number[];
  readonly controller: ViewController;
  readonly paths: readonly Path[];
}

/** One switch's ARP, SSH and OpenFlow to and from a controller, copied along paths that start at the switch. */
export function addSwitchPaths(plan: Plan, view: NetworkView, { node, trunk, controller, paths }: SwitchRoute): void {
  if (!controller.attachment) return;
  const arp = arpBetween(node.ip, controller.ip);
  const ssh = between(Traffic.sshFromSwitch, node.ip, controller.ip);
  const openflow = between(Traffic.openflowToController, node.ip, controller.ip);
  for (const hop of forwardingAlong(view, paths, controller.attachment.port)) {
    if (hop.switch !== node.id) {
      plan.add(hop.switch, ...[arp, ssh, openflow].map((match) => pathRule(match, hop)));
      continue;
    }
    // A switch that is cut off keeps these rules. Spare copies let it be heard over whichever link comes back.
    const spare = waysBack(node, trunk)
      .filter((port) => !hop.outPorts.includes(port))
      .map(output);
    const own = { ...hop, inPort: Port.local };
    plan.add(
      node.id,
      pathRule(arp, own, spare),
      pathRule(ssh, own),
      pathRule(openflow, own, spare.length > 0 ? [{ kind: 'set-ttl', ttl: 1 }, ...spare] : []),
    );
  }

  const down = [
    arpBetween(controller.ip, node.ip),
    between(Traffic.sshToSwitch, controller.ip, node.ip),
    between(Traffic.openflowToSwitch, controller.ip, node.ip),
  ];
  for (const hop of forwardingAlong(view, paths.map(reversed), Port.local)) {
    if (hop.switch !== node.id) plan.add(hop.switch, ...down.map((match) => pathRule(match, hop)));
  }
}

function addControllerPaths(
  plan: Plan,
  view: NetworkView,
  from: ViewController,
  to: ViewController,
  paths: readonly Path[],
): void {
  const matches = [arpBetween(from.ip, to.ip), between(Traffic.tcp, from.ip, to.ip)];
  if (to.attachment) {
    for (const hop of forwardingAlong(view, paths, to.attachment.port)) {
      plan.add(hop.switch, ...matches.map((match) => pathRule(match, hop)));
    }
  } else if (from.attachment && to.mac) {
    // Its switch is gone. Left to the boot rules, every attempt to reach it would be flooded.
    const nowhere = { switch: from.attachment.switch, outPorts: [], step: 0 };
    plan.add(nowhere.switch, ...matches.map((match) => pathRule(match, nowhere)));
  }
}

function pathRule(match: Match, { inPort, outPorts, step }: Forwarding, further: Action[] = []): Stepped<Rule> {
  return {
    priority: inPort === undefined ? Priority.path : Priority.pathFromPort,
    cookie: Cookie.path,
    match: inPort === undefined ? match : { inPort, ...match },
    actions: [...outPorts.map(output), ...further],
    step,
  };
}

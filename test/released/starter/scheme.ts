// Switches come up hop by hop from one controller, whose address they get in DHCP option 43. Each then talks to it
// over disjoint paths. Change whatever you like: docs/scheme-api.md in ibctl describes every name used here.
import {
  addSwitchPaths,
  addTreeRules,
  ControlPort,
  Cookie,
  defineScheme,
  discoveryRules,
  disjointPaths,
  graphOf,
  localRules,
  type Match,
  output,
  Plan,
  Port,
  Priority,
  portRoles,
  type Rule,
  Traffic,
} from 'ibctl/scheme';

function bootRule(match: Match, port: number): Rule {
  return { priority: Priority.bootOwn, cookie: Cookie.boot, match, actions: [output(port)] };
}

export default defineScheme({
  name: 'starter',
  summary: 'Hop by hop with DHCP option 43, then disjoint paths',
  defaultResilience: { mode: 'replication', k: 1 },

  refuse({ replicas, resilience }) {
    if (replicas > 1) return 'a new switch forwards nothing, so replicas could not elect a leader. Use one controller.';
    return ['replication', 'none'].includes(resilience.mode) ? undefined : 'choose replication or none.';
  },

  // A switch from the factory sends its own frames on every port, takes those meant for it, and drops all others.
  boot: (mac) => ({
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules: [
      bootRule({ inPort: Port.local, ethSrc: mac }, Port.all),
      bootRule({ ethDst: mac }, Port.local),
      bootRule(Traffic.dhcpFromServer, Port.local),
    ],
    meters: [],
    ssh: false,
    dhcp: 'option-43',
    tls: false,
  }),

  // The leader's DHCP server tells each switch where to connect.
  lead: ({ self }) => ({ vendorInfo: () => `tcp:${self.ip}:${ControlPort.openflow}` }),

  // Called whenever the leader's view changes. ibctl installs the difference from the last plan.
  plan(view, { resilience }) {
    const plan = new Plan();
    // A tree over the managed switches carries the first frames of their new neighbours.
    addTreeRules(plan, view);

    const graph = graphOf(view);
    const rolesOf = portRoles(view);
    const [controller] = view.controllers;
    for (const node of view.switches) {
      plan.add(node.id, ...discoveryRules, ...localRules(node));
      if (!controller?.attachment) continue;
      const { paths, disjoint } = disjointPaths(graph, node.id, controller.attachment.switch, resilience.k + 1);
      if (paths.length === 0) continue;
      addSwitchPaths(plan, view, { node, trunk: rolesOf(node).trunk, controller, paths });
      // Probes and reports follow the routes.
      plan.routes.push({ from: node.id, to: controller.name, paths: paths.map(({ links }) => links), disjoint });
    }
    return plan;
  },
});

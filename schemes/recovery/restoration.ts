import { distances, shortestPath } from '../../topologies/traversal.js';
import { graphOf, type NetworkView, portRoles } from '../network-view.js';
import { Cookie, Plan, type Stepped } from '../plan.js';
import { reversed } from '../rules/forwarding.js';
import { addControllerPairs, addSwitchPaths } from '../rules/replicated-paths.js';

/** These let a new switch in, which waits for step 0 alone. A link failure does not change them. */
const URGENT: readonly number[] = [Cookie.discovery, Cookie.local, Cookie.admission];

/**
 * Sharma's restoration: one shortest path for each switch, replaced after a failure. Switches are restored in the order
 * of their new distance from the leader, because the way to each leads through the nearer ones. Step N opens the paths
 * of the switches N hops away, and only step N + 1 writes to those switches. Their answers need no new rule of their
 * own: they come as the spare copies that a switch sends on all ports, which are the paper's one-hop restoration paths.
 *
 * This postpones what the plan holds already, so it must be added last.
 */
export function addRestorablePaths(plan: Plan, view: NetworkView, replicaPaths: number): void {
  const graph = graphOf(view);
  const rolesOf = portRoles(view);
  const home = view.controllers.find(({ name }) => name === view.leader)?.attachment?.switch;
  const hops = home === undefined ? new Map<string, number>() : distances(graph, home);
  const reachedAt = (id: string) => (id === home ? 0 : (hops.get(id) ?? -1) + 1);
  const allReached = Math.max(0, ...hops.values()) + 1;

  for (const [id, { rules }] of plan.switches) {
    const postponed = rules.map((rule) => (URGENT.includes(rule.cookie) ? rule : notBefore(reachedAt(id), rule)));
    rules.splice(0, Infinity, ...postponed);
  }

  const afterwards = new Plan();
  for (const node of view.switches) {
    const { trunk } = rolesOf(node);
    for (const controller of view.controllers) {
      // Searched from the controller, so that all its paths form one tree.
      const down = controller.attachment && shortestPath(graph, controller.attachment.switch, node.id);
      if (!down) continue;
      const path = reversed(down);
      plan.routes.push({ from: node.id, to: controller.name, paths: [path.links], disjoint: 'switches' });
      const own = controller.name === view.leader ? new Plan() : afterwards;
      addSwitchPaths(own, view, { node, trunk, controller, paths: [path] });
      if (own === afterwards) continue;
      for (const [id, { rules }] of own.switches) {
        const step = id === node.id ? reachedAt(id) : path.links.length;
        plan.add(id, ...rules.map((rule) => ({ ...rule, step })));
      }
    }
  }

  addControllerPairs(afterwards, view, replicaPaths);
  plan.routes.push(...afterwards.routes);
  for (const [id, { rules }] of afterwards.switches) {
    plan.add(id, ...rules.map((rule) => ({ ...rule, step: allReached + (rule.step ?? 0) })));
  }
}

const notBefore = <Entry>(step: number, entry: Stepped<Entry>): Stepped<Entry> => ({
  ...entry,
  step: Math.max(step, entry.step ?? 0),
});

import { type NetworkView, portRoles } from '../network-view.js';
import { Cookie, type Plan } from '../plan.js';

/**
 * The upper bound of Sakic's section 6.1 on each switch's table, from the tree and the paths that cross it.
 * @experimental
 */
export function sakicTableBounds(view: NetworkView, plan: Plan, bootRules: number): Map<string, number> {
  const rolesOf = portRoles(view);
  const bounds = new Map(
    view.switches.map((node) => {
      const { tree, inactive } = rolesOf(node);
      // Labels and applications' rules are no part of the paper's count.
      const others = plan.of(node.id).rules.filter(({ cookie }) => cookie >= Cookie.protection).length;
      return [node.id, bootRules + 5 + 3 * view.controllers.length + 7 * tree.length + inactive.length + others];
    }),
  );
  for (const { from, paths } of plan.routes) {
    const start = view.controllers.find(({ name }) => name === from)?.attachment?.switch;
    for (const path of paths) {
      const ends = path.flatMap((index) => view.links[index] ?? []).flatMap(({ a, b }) => [a.switch, b.switch]);
      for (const id of new Set(start ? [start, ...ends] : ends)) {
        if (id !== from) bounds.set(id, (bounds.get(id) ?? 0) + (start ? 4 : 6));
      }
    }
  }
  return bounds;
}

import {
  addControlPaths,
  addSparePaths,
  addTreeRules,
  Cookie,
  discoveryRules,
  type NetworkView,
  Plan,
  Priority,
  portRoles,
  type Resilience,
  type Rule,
  type ViewSwitch,
} from '../index.js';
import { backboneOf, placedControllers } from './backbone.js';
import { fencedRules, initialRules, ownTrafficRule, strandedRules } from './initial-rules.js';
import { type Progress, phaseOf, progressOf } from './progress.js';

export function planHsw(view: NetworkView, resilience: Resilience): Plan {
  const progress = progressOf(view);
  const backbone = backboneOf(view, progress);
  const plan = new Plan();
  for (const node of view.switches) {
    plan.add(node.id, ...(backbone.switches.includes(node) ? discoveryRules : rulesOffBackbone(node, view, progress)));
  }
  // A replica that is out of reach may be the next leader, and this plan the last that a switch gets from this one.
  if (backbone.controllers.some(({ attachment }) => !attachment))
    for (const { id } of backbone.switches) plan.add(id, ownTrafficRule);
  addTreeRules(plan, backbone);
  addReturnGuards(plan, backbone);
  addControlPaths(plan, backbone, resilience);
  const inBackbone = new Set(backbone.links);
  addSparePaths(plan, backbone, [...view.formerLinks, ...view.links.filter((link) => !inBackbone.has(link))]);

  const indexInView = backbone.links.map((link) => view.links.indexOf(link));
  plan.routes.forEach((route, position) => {
    const paths = route.paths.map((path) => path.flatMap((index) => indexInView[index] ?? []));
    plan.routes[position] = { ...route, paths };
  });
  return plan;
}

/** What a switch holds while it has no resilient rules. */
function rulesOffBackbone(node: ViewSwitch, view: NetworkView, progress: Progress): Rule[] {
  if (phaseOf(progress, node.id) === 'resilient') return strandedRules(node);
  const linkPorts = progress.fenced[node.id];
  if (!linkPorts) return initialRules(view.controllers);
  const controllerPorts = placedControllers(view).flatMap(({ attachment }) =>
    attachment?.switch === node.id ? [attachment.port] : [],
  );
  return fencedRules(node, [...linkPorts, ...controllerPorts], view.controllers);
}

/** A new switch may flood a frame back at another port of the edge, from where it would be sent round again. */
function addReturnGuards(plan: Plan, backbone: NetworkView): void {
  const rolesOf = portRoles(backbone);
  for (const node of backbone.switches) {
    const admitted = backbone.admissions.filter(({ through }) => through.switch === node.id);
    for (const ethDst of new Set(admitted.map((admission) => admission.switch))) {
      for (const inPort of rolesOf(node).inactive) {
        const match = { inPort, ethDst };
        plan.add(node.id, { priority: Priority.admission + 1, cookie: Cookie.admission, match, actions: [] });
      }
    }
  }
}

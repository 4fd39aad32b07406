import type { Resilience } from '../../protocols/controller-config.js';
import type { NetworkView } from '../network-view.js';
import type { Plan } from '../plan.js';
import { addProtectedPaths } from '../recovery/protection.js';
import { addRestorablePaths } from '../recovery/restoration.js';
import { addControllerPairs, addReplicatedPaths, localRules } from './replicated-paths.js';

/** Why `addControlPaths` cannot give this resilience, if it cannot. */
export function refuseResilience({ mode, k }: Resilience): string | undefined {
  const survivesOne = mode === 'protection' || mode === 'restoration';
  return survivesOne && k !== 1
    ? `${mode} is for one failure at a time. Leave k out, or choose replication.`
    : undefined;
}

/**
 * The paths between every switch and every controller, and among controllers, as resilient as asked. Call it after
 * adding a scheme's other rules. Replicas' own traffic is duplicated in every mode but `none`: a leader commits a
 * failure before it acts on it, which it could not do with its peers cut off.
 */
export function addControlPaths(plan: Plan, view: NetworkView, { mode, k }: Resilience): void {
  for (const node of view.switches) plan.add(node.id, ...localRules(node));
  if (mode === 'restoration') {
    addRestorablePaths(plan, view, k + 1);
  } else if (mode === 'protection') {
    addProtectedPaths(plan, view);
    addControllerPairs(plan, view, k + 1);
  } else if (mode === 'none' && view.formerLinks.length > 0) {
    // Written in any other order, the new paths would not reach the switches behind the failure.
    addRestorablePaths(plan, view, 1);
  } else {
    addReplicatedPaths(plan, view, mode === 'none' ? 1 : k + 1);
  }
}

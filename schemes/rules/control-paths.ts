import type { Resilience } from '../../protocols/controller-config.js';
import type { NetworkView } from '../network-view.js';
import type { Plan } from '../plan.js';
import { addReplicatedPaths, localRules } from './replicated-paths.js';

export function refuseResilience({ mode }: Resilience): string | undefined {
  return mode === 'replication' || mode === 'none' ? undefined : `it supports replication and none, not ${mode}`;
}

/** The paths between every switch and every controller, and among controllers, as resilient as asked. */
export function addControlPaths(plan: Plan, view: NetworkView, { mode, k }: Resilience): void {
  for (const node of view.switches) plan.add(node.id, ...localRules(node));
  addReplicatedPaths(plan, view, mode === 'none' ? 1 : k + 1);
}

import { BuiltinControlPlane } from './control-planes/builtin/builtin.js';
import { builtinContext } from './control-planes/builtin/context.js';
import type { Assemble } from './control-planes/control-plane.js';
import { workloadsOf } from './workloads/workloads.js';

/** Picks the control plane and the workloads that a run's scenario asks for. */
export const assemble: Assemble = (run) => {
  const context = builtinContext(run);
  const workloads = workloadsOf(context);
  return { controlPlane: new BuiltinControlPlane(context, workloads), workloads };
};

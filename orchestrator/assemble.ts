import { BuiltinControlPlane } from './control-planes/builtin/builtin.js';
import { builtinContext } from './control-planes/builtin/context.js';
import type { Assemble } from './control-planes/control-plane.js';
import { ExternalControlPlane } from './control-planes/external/external.js';
import { EXTERNAL } from './control-planes/external/options.js';
import { Outside } from './outside/outside.js';
import { workloadsOf } from './workloads/workloads.js';

/** Picks the control plane and the workloads that a run's scenario asks for. */
export const assemble: Assemble = (run, watchOutside) => {
  if (run.scenario.scheme === EXTERNAL) {
    const outside = new Outside(run);
    return { controlPlane: new ExternalControlPlane(run, outside), workloads: [], outside };
  }
  const context = builtinContext(run);
  const workloads = workloadsOf(context);
  const outside = watchOutside && run.lab.hasNative('watch-switch') ? new Outside(run) : undefined;
  return { controlPlane: new BuiltinControlPlane(context, workloads), workloads, outside };
};

import { schemeOf } from '../../schemes/registry.js';
import { BuiltinControlPlane } from '../control-planes/builtin/builtin.js';
import { builtinContext } from '../control-planes/builtin/context.js';
import { ExternalControlPlane } from '../control-planes/external/external.js';
import { Outside } from '../measuring/outside/outside.js';
import { EXTERNAL, externalOptions } from '../scenario/keys/external-options.js';
import type { RunContext } from '../testbed/context.js';
import type { ControlPlane } from '../testbed/control-plane.js';
import type { Workload } from '../testbed/workload.js';
import { hostWorkloads, workloadsOf } from '../workloads/workloads.js';

/** What a run tests, what runs beside that, and what watches it. */
interface Parts {
  readonly controlPlane: ControlPlane;
  readonly workloads: readonly Workload[];
  readonly outside: Outside | undefined;
}

/** Picks the control plane and the workloads that a run's scenario asks for. */
export function assemble(run: RunContext, watchOutside: boolean): Parts {
  if (run.scenario.scheme === EXTERNAL) {
    const outside = new Outside(run, { openflow: externalOptions.parse(run.scenario.options).switch.openflow });
    return { controlPlane: new ExternalControlPlane(run, outside), workloads: hostWorkloads(run), outside };
  }
  const context = builtinContext(run);
  const workloads = workloadsOf(context);
  const controlPlane = new BuiltinControlPlane(context, workloads);
  const restMs = controlPlane.idleEchoMs;
  // Only the watchers see what agents change.
  const isWatched = watchOutside || schemeOf(run.scenario).agent !== undefined;
  const outside = isWatched && run.lab.hasNative('watch-switch') ? new Outside(run, { restMs }) : undefined;
  if (outside) controlPlane.followAgents(outside);
  return { controlPlane, workloads, outside };
}

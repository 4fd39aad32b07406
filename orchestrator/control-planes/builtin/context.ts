import type { RunContext } from '../../testbed/context.js';
import { ControlPlaneState } from './control-plane-state.js';

/** A run under our own controller, with what its replicas report. */
export interface BuiltinContext extends RunContext {
  readonly state: ControlPlaneState;
}

export function builtinContext(run: RunContext): BuiltinContext {
  const { scenario, lab, wiring, waiter, journal } = run;
  return {
    scenario,
    lab,
    wiring,
    waiter,
    journal,
    state: new ControlPlaneState((controller) => wiring.domainOf(controller)),
    converged: (deadline, failure) => run.converged(deadline, failure),
    get controllersStartedAt() {
      return run.controllersStartedAt;
    },
    get changedAt() {
      return run.changedAt;
    },
  };
}

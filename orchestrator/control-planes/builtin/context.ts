import type { RunContext } from '../../run/context.js';
import type { ControlPlaneState } from './control-plane-state.js';

/** A run under our own controller, with what its replicas report. */
export interface BuiltinContext extends RunContext {
  readonly state: ControlPlaneState;
}

import type { Backend } from './backends/backend.js';
import type { NodeClock } from './clock.js';

/** All that a lab has before its first node. */
export interface LabContext {
  readonly backend: Backend;
  readonly clock: NodeClock;
  readonly seed: number;
}

import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { LeaderHooks, Leadership } from '../../schemes/leadership.js';
import type { NetworkView } from '../../schemes/network-view.js';
import type { Plan } from '../../schemes/plan.js';

/** Something that the leader does beside bootstrapping, under any scheme. */
export interface Application extends Pick<LeaderHooks, 'onPacketIn' | 'onManaged' | 'onLiveness' | 'onView' | 'busy'> {
  /** Adds its own entries to the scheme's plan. */
  plan?(view: NetworkView, plan: Plan): void;
}

/** Starts an application for one term of leadership, if the configuration asks for it. */
export type StartApplication = (leadership: Leadership, config: ControllerConfig) => Application | undefined;

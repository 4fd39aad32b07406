import type { DiscoveredLink, SwitchPort } from '../../protocols/control-plane.js';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { LeaderHooks, Leadership } from '../../schemes/leadership.js';
import type { NetworkView } from '../../schemes/network-view.js';
import type { Plan } from '../../schemes/plan.js';
import type { Random } from '../../topologies/random.js';

export interface LinkCheck {
  readonly withinMs: number;
  /** Also waits for both its switches to answer, which they cannot if it was their only way. */
  readonly awaitEnds: boolean;
}

/** What an application may do beyond what a scheme may. */
export interface ApplicationLeadership extends Leadership {
  /** Follows from the seed. */
  readonly random: Random;
  /** Whether fast-failover groups count the port as live, which under BFD takes a session that is up. */
  isLive(at: SwitchPort): boolean;
  /** As the scheme says. */
  runsSpanningTree(switchId: string): boolean;
  /** Probes a link at once, and takes it out of the view unless probes cross both ways in time. Resolves with whether they did. */
  checkLink(link: DiscoveredLink, check: LinkCheck): Promise<boolean>;
}

/** Something that the leader does beside bootstrapping, under any scheme. */
export interface Application extends Pick<LeaderHooks, 'onPacketIn' | 'onManaged' | 'onView' | 'busy'> {
  /** Adds its own entries to the scheme's plan. */
  plan?(view: NetworkView, plan: Plan): void;
  /** A port that has carrier has become live, or ceased to be. */
  onLiveness?(at: SwitchPort, live: boolean): void;
}

/** Starts an application for one term of leadership, if the configuration asks for it. */
export type StartApplication = (leadership: ApplicationLeadership, config: ControllerConfig) => Application | undefined;

import { portKey, type SwitchPort } from '../../protocols/control-plane.js';
import type { NetworkState } from './network-state.js';

/** Longer than a DHCP client's period, so that every port to a new switch has reported a Discover by then. */
const ALL_PORTS_HEARD_MS = 1500;

interface Attempt {
  readonly through: SwitchPort;
  readonly at: number;
  /** The other ports that have reported its Discover. */
  readonly untried: Map<string, SwitchPort>;
  /** It has its address, and will send no more Discovers. */
  isLeased?: boolean;
}

/** Chooses the port through which each new switch is let in, and another if that one fails or works only towards us. */
export class Newcomers {
  private readonly attempts = new Map<string, Attempt>();
  private grewAt = performance.now();

  constructor(
    private readonly network: NetworkState,
    private readonly patienceMs: number,
  ) {}

  /** A port has reported the switch's Discover. Returns whether the switch is let in there. */
  admit(switchId: string, through: SwitchPort): boolean {
    const last = this.network.isNewcomer(switchId) ? this.attempts.get(switchId) : undefined;
    const isAnother = last !== undefined && portKey(last.through) !== portKey(through);
    if (isAnother) last.untried.set(portKey(through), through);
    if (last && this.mayStillCome(last, isAnother ? 0 : ALL_PORTS_HEARD_MS)) return false;
    return this.attempt(switchId, through, last?.untried ?? new Map());
  }

  /** For a switch that only an admission can let in. If no port that has reported it does, it is sought at all others. */
  leased(switchId: string): void {
    const attempt = this.attempts.get(switchId);
    if (attempt) attempt.isLeased = true;
  }

  /** For a switch that only an admission can let in, just before it enters the view. */
  joins(switchId: string): void {
    if (this.network.explore(switchId)) this.grewAt = performance.now();
  }

  /** Ends the exploration if the network has stopped growing. Returns whether the view changed. */
  finish(isSilent: (switchId: string) => boolean): boolean {
    const isGrowing =
      performance.now() - this.grewAt < ALL_PORTS_HEARD_MS ||
      [...this.attempts.values()].some((attempt) => this.mayStillCome(attempt, 0));
    return !isGrowing && this.network.endExploration(isSilent);
  }

  /** Moves on with those that are overdue, since a switch that has its address sends no more Discovers. Returns whether any was. */
  retry(): boolean {
    let changed = false;
    for (const [switchId, last] of this.attempts) {
      if (this.network.reaches(switchId)) this.attempts.delete(switchId);
      else if (!this.mayStillCome(last, 0)) {
        const next = [...last.untried.values()].find((port) => this.network.works(port));
        if (next && this.attempt(switchId, next, last.untried)) {
          if (last.isLeased) this.leased(switchId);
          changed = true;
        } else if (last.isLeased) {
          last.isLeased = false;
          this.network.seek([switchId]);
          changed = true;
        }
      }
    }
    return changed;
  }

  private mayStillCome({ through, at }: Attempt, extraMs: number): boolean {
    return this.network.works(through) && performance.now() - at < this.patienceMs + extraMs;
  }

  private attempt(switchId: string, through: SwitchPort, untried: Attempt['untried']): boolean {
    if (!this.network.admit(switchId, through)) return false;
    untried.delete(portKey(through));
    this.attempts.set(switchId, { through, at: performance.now(), untried });
    return true;
  }
}

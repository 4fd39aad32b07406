import { type DiscoveredLink, linkKey } from '../../protocols/control-plane.js';
import type { Timers } from '../../protocols/timers.js';
import type { EventLog } from '../event-log.js';

const FAILURES_TO_HOLD = 3;

interface Conduct {
  readonly link: DiscoveredLink;
  failedAt: number[];
  held: boolean;
  /** From a test that it failed until one that it passes. */
  isLossy?: boolean;
  /** The length of its present or last hold. */
  holdMs: number;
  soundSince?: number;
  releasedAt: number;
}

/** Which links have failed too often, or lose too much, to be used while there is another way. */
export class HoldDown {
  private readonly conduct = new Map<string, Conduct>();

  constructor(
    private readonly timers: Pick<Timers, 'holdDown' | 'longestHoldDown' | 'flapWindow'>,
    private readonly log: EventLog,
  ) {}

  holds(link: DiscoveredLink): boolean {
    return this.conduct.get(linkKey(link))?.held ?? false;
  }

  holdsForLoss(link: DiscoveredLink): boolean {
    return this.holds(link) && this.conductOf(link).isLossy === true;
  }

  links(): DiscoveredLink[] {
    return [...this.conduct.values()].flatMap(({ link, held }) => (held ? [link] : []));
  }

  failed(link: DiscoveredLink): void {
    const conduct = this.conductOf(link);
    const now = performance.now();
    conduct.failedAt = [...conduct.failedAt.filter((at) => now - at <= this.timers.flapWindow), now];
    conduct.soundSince = undefined;
    if (conduct.failedAt.length >= FAILURES_TO_HOLD) this.hold(conduct);
  }

  lossy(link: DiscoveredLink): void {
    const conduct = this.conductOf(link);
    conduct.soundSince = performance.now();
    conduct.isLossy = true;
    this.hold(conduct);
  }

  /** Frames cross both ways, so the link begins to serve its hold. */
  works(link: DiscoveredLink): void {
    const conduct = this.conduct.get(linkKey(link));
    if (conduct) conduct.soundSince ??= performance.now();
  }

  /** The link has passed a test, which ends a hold that it has served. */
  passed(link: DiscoveredLink): void {
    const conduct = this.conduct.get(linkKey(link));
    const now = performance.now();
    if (conduct) conduct.isLossy = false;
    if (!conduct?.held || now - (conduct.soundSince ?? now) < conduct.holdMs) return;
    conduct.held = false;
    conduct.releasedAt = now;
  }

  /** The switch has booted, so it was not its links that failed. */
  forgive(switchId: string): void {
    for (const conduct of this.conduct.values()) {
      if (conduct.link.a.switch === switchId || conduct.link.b.switch === switchId) conduct.failedAt.pop();
    }
  }

  private hold(conduct: Conduct): void {
    const { holdDown, longestHoldDown } = this.timers;
    if (conduct.held || holdDown === 0) return;
    const relapsed = performance.now() - conduct.releasedAt < longestHoldDown;
    conduct.holdMs = Math.max(holdDown, relapsed ? Math.min(longestHoldDown, 2 * conduct.holdMs) : 0);
    conduct.held = true;
    this.log({ event: 'link-held', link: conduct.link, forMs: conduct.holdMs });
  }

  private conductOf(link: DiscoveredLink): Conduct {
    const key = linkKey(link);
    const conduct = this.conduct.get(key) ?? { link, failedAt: [], held: false, holdMs: 0, releasedAt: -Infinity };
    this.conduct.set(key, conduct);
    return conduct;
  }
}

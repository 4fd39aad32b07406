import type { Cancel, LeaderHooks, Leadership } from '../index.js';
import { PATH_CREATED } from './measures.js';
import type { IbabReply } from './messages.js';
import { stageOf } from './routes.js';

/**
 * Follows switches from their Reply to their session. As in Li's section III-F, the controller turns to discovery only
 * when all of them are connected, so its traffic does not compete with theirs.
 */
export class Arrivals implements LeaderHooks {
  private readonly replies = new Map<string, IbabReply>();
  private readonly awaited = new Set<string>();
  private readonly held: (() => void)[] = [];
  private readonly heldOffers = new Map<string, () => void>();
  private endPatience: Cancel | undefined;

  constructor(
    private readonly leadership: Pick<Leadership, 'observe' | 'log' | 'setStage' | 'clock'>,
    private readonly patienceMs: number,
  ) {}

  onReply(reply: IbabReply): void {
    const { mac, joinedAt, hops } = reply;
    const known = this.replies.get(mac);
    if (known && known.joinedAt >= joinedAt) return;
    this.replies.set(mac, reply);
    this.leadership.observe(mac);
    this.leadership.log({ event: 'milestone', name: PATH_CREATED, switch: mac, value: hops });
    this.heldOffers.get(mac)?.();
    this.heldOffers.delete(mac);
    this.awaited.add(mac);
    this.progress();
  }

  /**
   * A Discover rides cached flows, and can overtake the Reply, from which each switch must first learn the way back.
   * An offer that is sent before the Reply has come would be dropped, and cost the client a second.
   */
  async checkAddress({ mac }: { mac: string }): Promise<boolean> {
    if (!this.replies.has(mac)) await new Promise<void>((resolve) => this.heldOffers.set(mac, resolve));
    return true;
  }

  onLease(): void {
    if (this.endPatience) this.progress();
  }

  beforeAdoption(switchId: string): Promise<void> {
    this.awaited.delete(switchId);
    const released = new Promise<void>((resolve) => this.held.push(resolve));
    this.progress();
    return released;
  }

  busy(): boolean {
    return this.awaited.size > 0;
  }

  private progress(): void {
    this.endPatience?.();
    if (this.busy()) this.endPatience = this.leadership.clock.after(this.patienceMs, () => this.release());
    else this.release();
  }

  private release(): void {
    this.endPatience = undefined;
    this.awaited.clear();
    this.leadership.setStage(stageOf(new Map([...this.replies].map(([mac, { rootPort }]) => [mac, rootPort]))));
    for (const resolve of this.held.splice(0)) resolve();
  }
}

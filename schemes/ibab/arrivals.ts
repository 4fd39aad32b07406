import type { IbabReply } from '../../protocols/ibab.js';
import type { LeaderHooks, Leadership } from '../leadership.js';
import { PATH_CREATED } from './measures.js';
import { stageOf } from './routes.js';

/** When no switch has made progress for this long, those that are connected wait no more for the others. */
const PATIENCE_MS = 2500;
/** One frame from each switch costs the host `totalHops` crossings, so a bootstrap's stalls grow with that sum. */
const PATIENCE_PER_HOP_MS = 1;

/**
 * Follows switches from their Reply to their session. As in Li's section III-F, the controller turns to discovery only
 * when all of them are connected, so its traffic does not compete with theirs.
 */
export class Arrivals implements LeaderHooks {
  /** The sum of all control paths' lengths. */
  totalHops = 0;
  private readonly replies = new Map<string, IbabReply>();
  private readonly awaited = new Set<string>();
  private readonly held: (() => void)[] = [];
  private patience: NodeJS.Timeout | undefined;

  constructor(private readonly leadership: Pick<Leadership, 'observe' | 'log' | 'setStage'>) {}

  onReply(reply: IbabReply): void {
    const { mac, joinedAt, hops } = reply;
    const known = this.replies.get(mac);
    if (known && known.joinedAt >= joinedAt) return;
    this.totalHops += hops - (known?.hops ?? 0);
    this.replies.set(mac, reply);
    this.leadership.observe(mac);
    this.leadership.log({ event: 'milestone', name: PATH_CREATED, switch: mac, value: hops });
    this.awaited.add(mac);
    this.progress();
  }

  onLease(): void {
    this.patience?.refresh();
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
    clearTimeout(this.patience);
    const patienceMs = Math.max(PATIENCE_MS, PATIENCE_PER_HOP_MS * this.totalHops);
    if (this.busy()) this.patience = setTimeout(() => this.release(), patienceMs);
    else this.release();
  }

  private release(): void {
    this.patience = undefined;
    this.awaited.clear();
    this.leadership.setStage(stageOf(new Map([...this.replies].map(([mac, { rootPort }]) => [mac, rootPort]))));
    for (const resolve of this.held.splice(0)) resolve();
  }
}

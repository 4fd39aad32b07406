import type { Cancel, Leadership } from '../index.js';

const FOLDER = 'hsw';
const KEY = 'waits';

/**
 * Named waits that outlast a leader. Replicas share no clock, so the store holds what is left of each, as of the last
 * round. The time without a leader does not count.
 */
export class Waits {
  /** When each wait ends or has ended, on this replica's clock. */
  private readonly ends = new Map<string, number>();
  private readonly running = new Map<string, Cancel>();
  private cancelSave: Cancel | undefined;

  constructor(private readonly leadership: Pick<Leadership, 'clock' | 'recall' | 'remember' | 'signal' | 'timers'>) {
    const left = leadership.recall<Record<string, number>>(FOLDER).get(KEY) ?? {};
    for (const [name, ms] of Object.entries(left)) this.ends.set(name, leadership.clock.now() + ms);
  }

  get any(): boolean {
    return this.running.size > 0;
  }

  /** Goes on with this wait, or begins it if no leader has. */
  resume(name: string, ms: number, onEnd: () => void): void {
    const { clock } = this.leadership;
    const end = this.ends.get(name) ?? clock.now() + ms;
    const finish = () => {
      this.running.delete(name);
      this.save();
      onEnd();
    };
    this.running.get(name)?.();
    this.ends.set(name, end);
    this.running.set(name, clock.after(Math.max(0, end - clock.now()), finish));
    this.save();
  }

  cancel(name: string): void {
    this.running.get(name)?.();
    this.running.delete(name);
    if (this.ends.delete(name)) this.save();
  }

  private save(): void {
    const { leadership } = this;
    this.cancelSave?.();
    if (leadership.signal.aborted) return;
    const left = [...this.ends].map(([name, end]) => [name, Math.max(0, Math.round(end - leadership.clock.now()))]);
    void leadership.remember(FOLDER, KEY, Object.fromEntries(left));
    if (this.any) this.cancelSave = leadership.clock.after(leadership.timers.round, () => this.save());
  }
}

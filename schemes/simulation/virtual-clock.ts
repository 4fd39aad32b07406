import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Cancel, Clock } from '../machine/machine.js';

interface Timer {
  readonly at: number;
  readonly action: () => void;
}

/** A clock that moves only in `pass`, from one timer to the next. */
export class VirtualClock implements Clock {
  private time = 0;
  /** Those that are due together run in the order in which they were set. */
  private timers: Timer[] = [];

  readonly now = () => this.time;

  readonly after = (ms: number, action: () => void): Cancel => {
    const timer = { at: this.time + Math.max(1, ms), action };
    this.timers.splice(this.timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    return () => {
      this.timers = this.timers.filter((each) => each !== timer);
    };
  };

  readonly every = (ms: number, action: () => void): Cancel => {
    const repeat = () => {
      cancel = this.after(ms, repeat);
      action();
    };
    let cancel = this.after(ms, repeat);
    return () => cancel();
  };

  readonly sleep = (ms: number) => new Promise<void>((resolve) => this.after(ms, resolve));

  async pass(ms: number): Promise<void> {
    const end = this.time + ms;
    for (;;) {
      // Whatever awaits a promise goes on first.
      await nextTurn();
      const [timer] = this.timers;
      if (!timer || timer.at > end) break;
      this.timers.shift();
      this.time = timer.at;
      timer.action();
    }
    this.time = end;
  }
}

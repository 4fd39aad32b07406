import type { LabClock } from '../lab/clock.js';
import { RunFailure } from './outcomes.js';

/** Node runs a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** After checking the conditions, the waiter rests this many times as long, so that it takes little from the lab. */
const REST_FACTOR = 9;
/** What the lab may take to carry out an order: so much lab time, and on top of it so much real time. */
const ORDER_LAB_MS = 10_000;
const ORDER_REAL_MS = 60_000;

/** Waits for conditions on state that changes elsewhere. Durations are lab time. */
export class Waiter {
  /** The lab's, once there is a lab. */
  clock: Pick<LabClock, 'realMs'> = { realMs: (labMs) => labMs };
  private readonly checks = new Set<() => void>();
  private stopping = new AbortController();
  private scheduled = false;
  private restsUntil = 0;
  /** While it is suspended: what has come due meanwhile. */
  private overdue: (() => void)[] | undefined;

  get stopped(): boolean {
    return this.stopping.signal.aborted;
  }

  throwIfStopped(): void {
    this.stopping.signal.throwIfAborted();
  }

  /** Call after each change. Conditions are checked once a burst. */
  poke(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    const restMs = this.restsUntil - performance.now();
    if (restMs > 1) setTimeout(() => this.checkAll(), restMs);
    else setImmediate(() => this.checkAll());
  }

  /** Ends every wait, now and later, with this error. */
  stop(error: Error): void {
    this.stopping.abort(error);
    setImmediate(() => this.checkAll());
  }

  /** Lets new waits begin after a stop. */
  restart(): void {
    this.checkAll();
    this.stopping = new AbortController();
  }

  /** No wait ends until the returned function is called. */
  suspend(): () => void {
    const overdue: (() => void)[] = [];
    this.overdue = overdue;
    return () => {
      this.overdue = undefined;
      for (const action of overdue) action();
      this.poke();
    };
  }

  /** As `setTimeout`, on the lab's clock. */
  after(durationMs: number, action: () => void): NodeJS.Timeout {
    const due = () => (this.overdue ? this.overdue.push(action) : action());
    return setTimeout(due, Math.min(LONGEST_TIMER_MS, Math.max(0, this.clock.realMs(durationMs))));
  }

  /** Resolves when `obstacle` returns nothing. At the deadline it rejects with `explain`'s account of the last one. */
  until(obstacle: () => string | undefined, timeoutMs: number, explain: (obstacle: string) => string): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (isLast = false) => {
        try {
          this.throwIfStopped();
          const found = obstacle();
          if (found !== undefined && !isLast) return;
          if (found !== undefined) throw new RunFailure(explain(found));
          resolve();
        } catch (error) {
          reject(error);
        }
        clearTimeout(deadline);
        this.checks.delete(check);
      };
      const deadline = this.after(timeoutMs, () => check(true));
      this.checks.add(check);
      check();
    });
  }

  async pause(durationMs: number): Promise<void> {
    const { signal } = this.stopping;
    await this.until(() => 'pausing', durationMs, String).catch((error) => {
      if (signal.aborted) throw error;
    });
  }

  /**
   * Waits for the lab to carry out an order, such as `read the tables of S1`, but not beyond a stop, and not for ever.
   * `extraRealMs` is for an order that is much work.
   */
  order<T>(what: string, work: Promise<T>, extraRealMs = 0): Promise<T> {
    const patienceMs = ORDER_LAB_MS + (ORDER_REAL_MS + extraRealMs) / this.clock.realMs(1);
    return new Promise((resolve, reject) => {
      const check = () => this.stopped && fail(this.stopping.signal.reason);
      const end = () => {
        clearTimeout(deadline);
        this.checks.delete(check);
      };
      const fail = (error: unknown) => {
        end();
        reject(error);
      };
      const seconds = Math.round(this.clock.realMs(patienceMs) / 1000);
      const deadline = this.after(patienceMs, () =>
        fail(new Error(`the lab did not ${what} within ${seconds} s of real time`)),
      );
      this.checks.add(check);
      work.finally(end).then(resolve, reject);
      check();
    });
  }

  private checkAll(): void {
    this.scheduled = false;
    if (this.overdue) return;
    const start = performance.now();
    for (const check of this.checks) check();
    const end = performance.now();
    this.restsUntil = end + REST_FACTOR * (end - start);
  }
}

/** For taking a lab down, which nothing may hold up: undefined if `work` fails or takes longer in real time. */
export function orNothing<T>(work: Promise<T>, realMs: number): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, realMs, undefined);
    void work.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}

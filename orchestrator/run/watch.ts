import { RunFailure } from './outcomes.js';

/** Waits for conditions on state that changes elsewhere. */
export class Watch {
  private readonly checks = new Set<() => void>();
  private readonly stopped = new AbortController();
  private scheduled = false;

  /** Call after each change. Conditions are checked once a burst. */
  poke(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      for (const check of this.checks) check();
    });
  }

  /** Ends every wait, now and later, with this error. */
  stop(error: Error): void {
    this.stopped.abort(error);
    this.poke();
  }

  /** Resolves when `obstacle` returns nothing. At the deadline it rejects with `explain`'s account of the last one. */
  until(obstacle: () => string | undefined, timeoutMs: number, explain: (obstacle: string) => string): Promise<void> {
    return new Promise((resolve, reject) => {
      const end = (error?: unknown) => {
        clearTimeout(deadline);
        this.checks.delete(check);
        if (error) reject(error);
        else resolve();
      };
      const check = () => {
        if (this.stopped.signal.aborted) end(this.stopped.signal.reason);
        else if (obstacle() === undefined) end();
      };
      const deadline = setTimeout(
        () => {
          const last = obstacle();
          end(last === undefined ? undefined : new RunFailure(explain(last)));
        },
        Math.max(0, timeoutMs),
      );
      this.checks.add(check);
      check();
    });
  }

  async pause(durationMs: number): Promise<void> {
    await this.until(() => 'pausing', durationMs, String).catch((error) => {
      if (this.stopped.signal.aborted) throw error;
    });
  }
}

const TICK_MS = 200;

/** A new `step` ends the one before. The same step and detail come again as the clock goes on. */
export interface Progress {
  readonly step: string;
  readonly detail?: string;
  /** Lab time since the controllers started. */
  readonly labMs?: number;
  /** How many times slower than real time the lab's clock runs. */
  readonly slowdown?: number;
}

/** Tells a run's caller what it is doing. */
export class ProgressReport {
  private last: Progress = { step: '' };

  constructor(
    private readonly listener: ((progress: Progress) => void) | undefined,
    private readonly clock: () => Pick<Progress, 'labMs' | 'slowdown'>,
  ) {}

  step(step: string): void {
    this.tell({ step });
  }

  detail(detail: string | undefined): void {
    this.tell({ step: this.last.step, detail });
  }

  /** Keeps the clock going while `work` lasts, and the detail too if `headway` gives it. */
  async during<T>(work: Promise<T>, headway = () => this.last.detail): Promise<T> {
    const ticker = this.listener && setInterval(() => this.detail(headway()), TICK_MS);
    try {
      return await work;
    } finally {
      clearInterval(ticker);
    }
  }

  private tell(progress: Progress): void {
    this.last = progress;
    this.listener?.({ ...progress, ...this.clock() });
  }
}

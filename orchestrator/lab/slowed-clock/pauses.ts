/** Real time. */
const BEAT_MS = 100;
const SHORTEST_PAUSE_MS = 500;

/** In lab time. */
export interface Pause {
  readonly from: number;
  readonly to: number;
}

/** Notices when ibctl itself was stopped, as by Ctrl-Z. The lab's clock goes on meanwhile, and so do its deadlines. */
export class Pauses {
  readonly all: Pause[] = [];
  private last: { readonly realMs: number; readonly labMs: number };
  /** On waking, the timer may run before the signal is taken. A gap without that signal is ibctl's own work. */
  private gap: Pause | undefined;
  private readonly timer = setInterval(() => this.beat(), BEAT_MS).unref();

  constructor(private readonly now: () => number) {
    this.last = { realMs: performance.now(), labMs: now() };
    process.on('SIGCONT', this.continued);
  }

  close(): void {
    clearInterval(this.timer);
    process.off('SIGCONT', this.continued);
  }

  private readonly continued = () => {
    const gap = this.gap ?? this.beat();
    if (gap) this.all.push(gap);
    this.gap = undefined;
  };

  private beat(): Pause | undefined {
    const { last } = this;
    this.last = { realMs: performance.now(), labMs: this.now() };
    const isGap = this.last.realMs - last.realMs > SHORTEST_PAUSE_MS;
    this.gap = isGap ? { from: last.labMs, to: this.last.labMs } : undefined;
    return this.gap;
  }
}

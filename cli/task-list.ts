import { Listr, ListrLogger, ProcessOutput } from 'listr2';
import { labClock, type ProgressDisplay, type ShownProgress } from './progress-display.js';
import { formatMs, paint } from './table.js';

/** Steps are not known ahead, so each is a list of one task, which stays on the screen when it ends. */
export function taskList(): ProgressDisplay {
  let shown: Promise<unknown> = Promise.resolve();
  let current: Step | undefined;
  return {
    report(progress) {
      if (progress.step !== current?.name) {
        current?.end(true, progress.labMs);
        const next = new Step(progress.step, progress.labMs);
        shown = shown.then(() => next.show());
        current = next;
      }
      current?.update(progress);
    },
    async end(succeeded) {
      current?.end(succeeded);
      await shown;
    },
  };
}

class Step {
  private readonly startedAt = performance.now();
  private task = { title: '' };
  private settle: (succeeded: boolean) => void = () => {};
  private readonly ended = new Promise<boolean>((resolve) => {
    this.settle = resolve;
  });
  private detail: string | undefined;

  constructor(
    readonly name: string,
    private firstLabMs?: number,
  ) {
    this.task.title = name;
  }

  update(progress: ShownProgress): void {
    this.detail = progress.detail ?? this.detail;
    // A step that sees the clock only later is the one in which it started.
    if (progress.labMs !== undefined) this.firstLabMs ??= 0;
    const clock = labClock(progress);
    this.describe([this.detail, clock && `(${clock})`].filter(Boolean).join(' '));
  }

  /** `labMs` is what the lab's clock read as the next step began. */
  end(succeeded: boolean, labMs?: number): void {
    const realMs = performance.now() - this.startedAt;
    const spentMs = labMs === undefined ? 0 : labMs - (this.firstLabMs ?? labMs);
    const isSlowed = spentMs > 0 && spentMs < 0.9 * realMs;
    this.describe(isSlowed ? `${formatMs(spentMs)} of lab time, ${formatMs(realMs)} of real time` : formatMs(realMs));
    this.settle(succeeded);
  }

  private describe(detail: string): void {
    this.task.title = detail ? `${this.name} ${paint('dim', detail, process.stderr)}` : this.name;
  }

  show(): Promise<unknown> {
    const logger = new ListrLogger({ processOutput: new ProcessOutput(process.stderr, process.stderr) });
    const list = new Listr(
      {
        title: this.task.title,
        task: async (_, task) => {
          task.title = this.task.title;
          this.task = task;
          if (!(await this.ended)) throw new Error(task.title);
        },
      },
      { forceTTY: true, exitOnError: false, registerSignalListeners: false, rendererOptions: { logger } },
    );
    return list.run();
  }
}

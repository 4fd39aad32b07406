import { Listr, ListrLogger, ProcessOutput } from 'listr2';
import type { ProgressDisplay } from './progress.js';
import { formatMs, paint } from './table.js';

/** Steps are not known ahead, so each is a list of one task, which stays on the screen when it ends. */
export function taskList(): ProgressDisplay {
  let shown: Promise<unknown> = Promise.resolve();
  let current: Step | undefined;
  return {
    report({ step, detail }) {
      if (step !== current?.name) {
        current?.end(true);
        const next = new Step(step);
        shown = shown.then(() => next.show());
        current = next;
      }
      if (detail) current?.describe(detail);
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

  constructor(readonly name: string) {
    this.task.title = name;
  }

  describe(detail: string): void {
    this.task.title = `${this.name} ${paint('dim', detail, process.stderr)}`;
  }

  end(succeeded: boolean): void {
    this.describe(formatMs(performance.now() - this.startedAt));
    this.settle(succeeded);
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

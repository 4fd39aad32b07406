import { labClock, type ProgressDisplay, type ShownProgress } from './progress-display.js';
import { formatMs } from './table.js';

/** Shows the steps of `work` on standard error: animated on a terminal, and as plain lines elsewhere. */
export async function withProgress<T>(
  work: (report: (progress: ShownProgress) => void) => Promise<T>,
  succeeded: (outcome: T) => boolean = () => true,
  reword: (text: string) => string = (text) => text,
): Promise<T> {
  const animated = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const display = animated ? (await import('./task-list.js')).taskList() : plainLines();
  let success = false;
  try {
    const outcome = await work((progress) =>
      display.report({ ...progress, step: reword(progress.step), detail: progress.detail && reword(progress.detail) }),
    );
    success = succeeded(outcome);
    return outcome;
  } finally {
    await display.end(success);
  }
}

const DETAIL_INTERVAL_MS = 5000;

function plainLines(): ProgressDisplay {
  let last = { step: '', atMs: 0 };
  let detail: string | undefined;
  return {
    report(progress) {
      const { step } = progress;
      const atMs = performance.now();
      const clock = labClock(progress);
      detail = progress.detail ?? (step === last.step ? detail : undefined);
      if (step === last.step && (!(detail || clock) || atMs - last.atMs < DETAIL_INTERVAL_MS)) return;
      last = { step, atMs };
      const line = `${step}${detail ? `: ${detail}` : ''}${clock && ` (${clock})`}`;
      process.stderr.write(`[${formatMs(atMs).padStart(8)}] ${line}\n`);
    },
    async end() {},
  };
}

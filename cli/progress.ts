import type { Progress } from '../orchestrator/run/run-scenario.js';
import { formatMs } from './table.js';

export interface ProgressDisplay {
  /** A new step ends the one before. */
  report(progress: Progress): void;
  end(succeeded: boolean): Promise<void>;
}

/** Shows the steps of `work` on standard error: animated on a terminal, and as plain lines elsewhere. */
export async function withProgress<T>(
  work: (report: (progress: Progress) => void) => Promise<T>,
  succeeded: (outcome: T) => boolean = () => true,
): Promise<T> {
  const animated = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const display = animated ? (await import('./task-list.js')).taskList() : plainLines();
  let success = false;
  try {
    const outcome = await work(display.report);
    success = succeeded(outcome);
    return outcome;
  } finally {
    await display.end(success);
  }
}

const DETAIL_INTERVAL_MS = 5000;

function plainLines(): ProgressDisplay {
  let last = { step: '', atMs: 0 };
  return {
    report({ step, detail }) {
      const atMs = performance.now();
      if (step === last.step && (!detail || atMs - last.atMs < DETAIL_INTERVAL_MS)) return;
      last = { step, atMs };
      process.stderr.write(`[${formatMs(atMs).padStart(8)}] ${step}${detail ? `: ${detail}` : ''}\n`);
    },
    async end() {},
  };
}

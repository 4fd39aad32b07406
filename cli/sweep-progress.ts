import type { Progress } from '../orchestrator/run/run-scenario.js';
import type { SweepProgress } from '../orchestrator/sweep/run-sweep.js';
import type { PlannedRun } from '../orchestrator/sweep/sweep-result.js';
import { namesOf } from '../report/names.js';
import { printable } from '../topologies/file-error.js';
import { roughly } from './sweep-estimate.js';
import { formatMs, paint } from './table.js';

const { stderr } = process;

/** A line on standard error for each finished run and, on a terminal, a last one that follows the current run. */
export function sweepProgress(total: number) {
  const animated = stderr.isTTY && process.env.TERM !== 'dumb';
  const redraw = (text: string) => {
    if (animated)
      stderr.write(`\r\u001b[K${paint('dim', printable(text).slice(0, (stderr.columns || 80) - 1), stderr)}`);
  };
  return {
    onResume(done: number) {
      console.error(`Resuming: ${done} of ${total} are finished already.`);
    },
    onRunStart(run: PlannedRun) {
      redraw(title(run));
    },
    showStep(run: PlannedRun, { step, detail }: Progress) {
      redraw(`${title(run)}: ${step}${detail ? `, ${detail}` : ''}`);
    },
    onRunEnd({ run, result, postponed, tookMs, done, leftMs }: SweepProgress) {
      const status = postponed ? 'postponed' : (result?.status ?? 'refused');
      const { slowdown = 1, hostBound = false } = result?.environment ?? {};
      const clock = slowdown > 1 ? ` at slowdown ${slowdown}` : '';
      const cells = [
        `[${String(done).padStart(String(total).length)}/${total}]`,
        paint(status === 'passed' ? 'green' : postponed ? 'yellow' : 'red', status, stderr),
        ...(hostBound ? [paint('yellow', 'host-bound', stderr)] : []),
        printable(title(run)),
        paint('dim', `took ${formatMs(tookMs)}${clock}${leftMs > 0 ? `, about ${roughly(leftMs)} left` : ''}`, stderr),
      ];
      redraw('');
      console.error(cells.join('  '));
      if (postponed)
        console.error('    This run will be made again alone, because the machine was too busy with the other labs.');
      else if (result?.reason)
        console.error(`    ${printable(namesOf(result).in(result.reason.split('\n')[0] ?? ''))}`);
    },
  };
}

function title(run: PlannedRun): string {
  return `${run.case} #${run.repetition}`;
}

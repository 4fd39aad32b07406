import { availableParallelism } from 'node:os';
import type { Forecast } from '../orchestrator/sweep/cost.js';
import type { PlannedRun } from '../orchestrator/sweep/sweep-result.js';
import { counted } from './table.js';

export function roughly(ms: number): string {
  const minutes = Math.round(ms / 60_000);
  if (ms < 90_000) return `${Math.ceil(ms / 1000)} s`;
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const memoryText = (mebibytes: number) => `${(mebibytes / 1024).toFixed(1)} GiB`;

interface Site {
  readonly jobs?: number;
  readonly slurm?: boolean;
  /** In real time a run's length follows the host and the slowdown, so only finished runs can tell it. */
  readonly onUml: boolean;
}

/** What these runs will take, as a sentence. */
export function estimateText(forecast: Forecast, runs: readonly PlannedRun[], { jobs, slurm, onUml }: Site): string {
  const cores = availableParallelism();
  const memory = (labs: number) => memoryText(forecast.peakMiB(runs, labs));
  const cost = (labs: number) =>
    `${roughly(forecast.wallMs(runs, onUml ? Math.min(labs, cores) : labs))} and ${memory(labs)} of memory`;
  const subject = `Estimate for ${counted(runs.length, 'run')}:`;
  if (slurm)
    return `${subject} ${roughly(forecast.wallMs(runs, 1))} of one core in all, and up to ${memory(1)} for a run.`;
  if (!onUml && !forecast.isMeasured)
    return `${subject} ${memory(jobs ?? 1)} of memory. The time is estimated after the first run.`;
  const hint = onUml && jobs === undefined && cores > 1 && runs.length > 1;
  return [
    `${subject} ${cost(jobs ?? 1)}.`,
    ...(hint ? [`With --jobs ${cores}: ${cost(cores)}.`] : []),
    ...(forecast.knowsMachine ? [] : ['The time is a guess until a first sweep has run on this machine.']),
  ].join(' ');
}

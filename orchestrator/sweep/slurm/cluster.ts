import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { InputError, MachineError } from '../../errors.js';
import type { Result } from '../../results/result.js';
import { Forecast } from '../cost.js';
import type { Sweep } from '../sweep-file.js';
import { finishedResult } from '../sweep-folder.js';
import type { PlannedRun } from '../sweep-result.js';
import { writeFailure } from '../whole-files.js';
import { SLURM_FOLDER, writeBatch } from './batch.js';
import { jobNameOf, type Queue, sbatch, scancel, squeue } from './commands.js';

const TASK = fileURLToPath(new URL('task.js', import.meta.url));
/** The queue is asked often at first, and then no more often than a busy cluster likes. */
const POLL_MS = { first: 1000, growth: 1.2, last: 30_000 };
/** Arrays in a row that may end without one further run. */
const MOST_IN_VAIN = 3;
/** The guest's files count against a job's memory too, and so does ibctl outside the guest. */
const MEMORY = { factor: 1.5, mebibytes: 512 };
const UNSEEN = { folder: 71, ibctl: 72 };

export interface ClusterOptions {
  readonly directory: string;
  /** The most tasks that an array may have, and the most that may run at once. */
  readonly arraySize: number;
  readonly jobs?: number;
  /** The user's own options for sbatch. */
  readonly sbatchOptions: readonly string[];
  readonly signal: AbortSignal;
  readonly onNews: (sentence: string) => void;
  readonly onRunEnd: (ended: { run: PlannedRun; result: Result; done: number; leftMs: number }) => void;
}

const quoted = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;

/** Throws if jobs that an earlier ibctl submitted may still write this folder. */
export async function refuseWhileQueued(directory: string): Promise<void> {
  if (!existsSync(join(directory, SLURM_FOLDER))) return;
  const queue = await squeue(jobNameOf(directory));
  if (!queue || queue.running + queue.waiting === 0) return;
  throw new InputError(
    `${directory}: Slurm jobs are still writing this folder. Add --slurm to wait for them, or end them with: scancel --name=${jobNameOf(directory)}`,
  );
}

/** Makes a sweep's runs as job arrays, in a folder that the cluster's nodes share with this machine. */
export class Cluster {
  private readonly name: string;
  private readonly forecast: Forecast;
  private isChecked = false;

  constructor(
    private readonly sweep: Sweep,
    private readonly options: ClusterOptions,
  ) {
    this.name = jobNameOf(options.directory);
    this.forecast = new Forecast(sweep);
  }

  /** Makes those of `runs` that the folder lacks. What a lost job leaves undone is submitted again. */
  async make(runs: readonly PlannedRun[]): Promise<void> {
    const { directory, signal, onNews } = this.options;
    const pending = new Set(this.forecast.learnFrom(directory, runs));
    try {
      const earlier = await squeue(this.name);
      if (earlier?.running || earlier?.waiting) onNews('Waiting for the jobs that an earlier command submitted.');
      await this.follow(pending, runs.length);
      for (let inVain = 0; pending.size > 0 && !signal.aborted; ) {
        if (inVain === MOST_IN_VAIN) {
          throw new MachineError(
            `${MOST_IN_VAIN} job arrays in a row ended without making a run. See the logs in ${join(directory, SLURM_FOLDER)}. ` +
              'If Slurm ended them, ask for more with --sbatch=--time=... or --sbatch=--mem=...',
          );
        }
        const before = pending.size;
        await this.submit([...pending]);
        await this.follow(pending, runs.length);
        inVain = pending.size < before ? 0 : inVain + 1;
        if (pending.size > 0 && !signal.aborted)
          onNews(`The Slurm jobs have ended, and left ${pending.size} of their runs unfinished.`);
      }
    } finally {
      if (signal.aborted) await scancel(this.name);
    }
  }

  private async submit(runs: readonly PlannedRun[]): Promise<void> {
    const { directory, arraySize, jobs, signal, onNews } = this.options;
    const count = Math.min(runs.length, arraySize);
    const tasks = Array.from({ length: count }, (_, task) => runs.filter((_, at) => at % count === task));
    const batch = join(directory, SLURM_FOLDER, `${randomUUID()}.batch`);
    try {
      mkdirSync(join(directory, SLURM_FOLDER), { recursive: true });
      writeBatch(batch, { sweep: this.sweep, directory, tasks });
    } catch (error) {
      throw writeFailure(error, directory);
    }
    const command = [process.execPath, TASK, batch].map(quoted).join(' ');
    if (!this.isChecked) await this.checkNode(batch, command, runs);
    if (signal.aborted) return;
    const log = `${quoted(join(directory, SLURM_FOLDER))}/"$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log"`;
    const { job } = await sbatch(
      this.script(runs, [`exec ${command} "$SLURM_ARRAY_TASK_ID" >>${log} 2>&1`]),
      this.optionsWith(`--array=0-${count - 1}${jobs ? `%${jobs}` : ''}`),
    );
    onNews(`Submitted job ${job}, an array of ${count}. Ctrl-C cancels it, and keeps the finished runs.`);
  }

  /** One short job finds out what would otherwise fail every task. It can report only by its exit code. */
  private async checkNode(batch: string, command: string, runs: readonly PlannedRun[]): Promise<void> {
    const { directory, signal, onNews } = this.options;
    const log = `${batch}.log`;
    const script = this.script(runs, [
      `[ -r ${quoted(batch)} ] && touch ${quoted(log)} || exit ${UNSEEN.folder}`,
      `[ -x ${quoted(process.execPath)} ] && [ -r ${quoted(TASK)} ] || exit ${UNSEEN.ibctl}`,
      `exec ${command} >${quoted(log)} 2>&1`,
    ]);
    onNews('Waiting for a node, to check that it can make these runs.');
    const { job, exitCode } = await sbatch(script, this.optionsWith('--wait'), signal);
    const said = existsSync(log) ? readFileSync(log, 'utf8').trim() : '';
    rmSync(log, { force: true });
    this.isChecked = exitCode === 0;
    if (this.isChecked || signal.aborted) return;
    rmSync(batch);
    if (exitCode === UNSEEN.folder) {
      throw new InputError(
        `${directory}: the cluster's nodes cannot see or write this folder. Name one on a shared file system with --out.`,
      );
    }
    throw new MachineError(
      exitCode === UNSEEN.ibctl
        ? `The cluster's nodes cannot see ${process.execPath} or ${TASK}. Install Node.js and ibctl on a shared file system.`
        : `A node of the cluster cannot make these runs. ${said || `Job ${job} ended with exit code ${exitCode}.`}`,
    );
  }

  /** These lines yield to the user's options, and to Slurm's variables such as SBATCH_MEM_PER_NODE. */
  private script(runs: readonly PlannedRun[], lines: readonly string[]): string {
    const mebibytes = Math.ceil(MEMORY.factor * this.forecast.peakMiB(runs, 1) + MEMORY.mebibytes);
    const choosesMemory = this.options.sbatchOptions.some((option) => option.startsWith('--mem'));
    const wishes = ['--ntasks=1', '--cpus-per-task=1', '--output=/dev/null', '--chdir=/'];
    if (!choosesMemory) wishes.push(`--mem=${mebibytes}M`);
    return ['#!/bin/sh', ...wishes.map((wish) => `#SBATCH ${wish}`), ...lines, ''].join('\n');
  }

  private optionsWith(own: string): string[] {
    return [...this.options.sbatchOptions, `--job-name=${this.name}`, own];
  }

  /** Until the folder has no job left in the queue, takes each run that ends out of `pending`. */
  private async follow(pending: Set<PlannedRun>, total: number): Promise<void> {
    const { signal, onNews } = this.options;
    let answered = true;
    for (let pauseMs = POLL_MS.first; !signal.aborted; pauseMs = Math.min(POLL_MS.last, pauseMs * POLL_MS.growth)) {
      const queue = await squeue(this.name);
      if (!queue && answered) onNews('Slurm does not answer. The jobs may still be running, so ibctl keeps waiting.');
      answered = queue !== undefined;
      this.gather(pending, total, queue);
      if (queue && queue.running + queue.waiting === 0) return;
      await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
  }

  private gather(pending: Set<PlannedRun>, total: number, queue: Queue | undefined): void {
    for (const run of pending) {
      const result = finishedResult(join(this.options.directory, run.id));
      // An error may be the node's refusal, which its task is about to set aside.
      if (!result || (result.status === 'error' && queue?.running !== 0)) continue;
      pending.delete(run);
      this.forecast.learn(run, result.environment.wallMs ?? 0);
      const leftMs = this.forecast.wallMs(pending, Math.max(1, queue?.running ?? 1));
      this.options.onRunEnd({ run, result, done: total - pending.size, leftMs });
    }
  }
}

// Slurm's own commands. A folder's jobs all have one name, so they can be found again by a later ibctl.
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { execa } from 'execa';
import { InputError, MachineError } from '../../errors.js';

const PING_MS = 20_000;
/** Slurm's default, for a cluster that does not tell its own. */
const USUAL_ARRAY_SIZE = 1001;

export function jobNameOf(directory: string): string {
  return `ibctl-${createHash('sha256').update(realpathSync(directory)).digest('hex').slice(0, 10)}`;
}

/** Throws unless a cluster answers. Returns the most tasks that one of its arrays may have. */
export async function requireCluster(): Promise<number> {
  const { code, failed, stdout, stderr } = await execa('scontrol', ['show', 'config'], {
    reject: false,
    timeout: PING_MS,
  });
  const mend = "Run this on a cluster's login node, or leave out --slurm.";
  if (code === 'ENOENT') throw new MachineError(`--slurm: Slurm's commands are not installed here. ${mend}`);
  if (failed) {
    const reason = stderr.trim().split('\n').at(-1) || `no answer within ${PING_MS / 1000} s`;
    throw new MachineError(`--slurm: no cluster answers (${reason}). ${mend}`);
  }
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(stdout)?.[1] ?? USUAL_ARRAY_SIZE);
  if (size === 0)
    throw new MachineError('--slurm: this cluster allows no job arrays. Submit --shard I/N as jobs of your own.');
  return size;
}

/** Submits a script, which Slurm keeps its own copy of. With `--wait`, the exit code is the job's. */
export async function sbatch(script: string, options: readonly string[], cancelSignal?: AbortSignal) {
  const { exitCode, stdout, stderr, isCanceled } = await execa('sbatch', ['--parsable', ...options], {
    input: script,
    reject: false,
    cancelSignal,
  });
  const job = /^\d+/m.exec(stdout)?.[0];
  if (job === undefined && !isCanceled) {
    const reason = stderr
      .trim()
      .replace(/^sbatch: (error: )?/gm, '')
      .replaceAll('\n', '; ');
    throw new InputError(
      `Slurm refused the job: ${reason}. Give what it asks for with --sbatch, as in --sbatch=--partition=short.`,
    );
  }
  return { job, exitCode };
}

export interface Queue {
  readonly running: number;
  readonly waiting: number;
}

/** The user's tasks of this name. Undefined while the controller does not answer, as during its restart. */
export async function squeue(name: string): Promise<Queue | undefined> {
  const { failed, stdout } = await execa('squeue', ['--me', `--name=${name}`, '--array', '--noheader', '--format=%T'], {
    reject: false,
    // A user's SQUEUE_STATES or SQUEUE_PARTITION would hide jobs that are still there.
    extendEnv: false,
    env: Object.fromEntries(Object.entries(process.env).filter(([key]) => !key.startsWith('SQUEUE_'))),
  });
  if (failed) return undefined;
  const states = stdout.split('\n').filter(Boolean);
  const waiting = states.filter((state) => state === 'PENDING').length;
  return { running: states.length - waiting, waiting };
}

export async function scancel(name: string): Promise<void> {
  await execa('scancel', [`--user=${process.getuid?.()}`, `--name=${name}`], { reject: false });
}

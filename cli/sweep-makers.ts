// Where a sweep's runs are made: on this machine, or on a cluster.

import { InputError } from '../orchestrator/errors.js';
import { backendForFolder, checkBackend } from '../orchestrator/lab/backends/choose-backend.js';
import type { BackendName } from '../orchestrator/lab/lab.js';
import { hasRoomForALab } from '../orchestrator/lab/slowed-clock/room.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { notePace } from '../orchestrator/sweep/host-pace.js';
import { expectedCpuMs } from '../orchestrator/sweep/lab-cost.js';
import type { Manifest } from '../orchestrator/sweep/manifest.js';
import type { OpenFolder } from '../orchestrator/sweep/open-folder.js';
import { runSweep } from '../orchestrator/sweep/run-sweep.js';
import { Cluster, refuseWhileQueued } from '../orchestrator/sweep/slurm/cluster.js';
import { requireCluster } from '../orchestrator/sweep/slurm/commands.js';
import type { Sweep } from '../orchestrator/sweep/sweep-file.js';
import type { PlannedRun } from '../orchestrator/sweep/sweep-result.js';
import type { SweepFlags } from './sweep-flags.js';
import { sweepProgress } from './sweep-progress.js';

/** A second, slower try beside the others costs little wall time, and one alone costs all of its own. */
const SHARED_ATTEMPTS = 2;

export interface Maker {
  readonly onUml: boolean;
  /** Makes those of `runs` that the folder lacks. */
  make(folder: OpenFolder, runs: readonly PlannedRun[]): Promise<void>;
}

/** Throws before anything is written if the runs cannot be made there. */
export function chooseMaker(sweep: Sweep, flags: SweepFlags, earlier: Manifest | undefined, signal: AbortSignal) {
  if (flags.sbatch && !flags.slurm) throw new InputError('--sbatch is for a cluster. Add --slurm, or leave it out.');
  return (flags.slurm ? onCluster : onThisMachine)(sweep, flags, earlier, signal);
}

const onThisMachine: typeof onCluster = async ({ cases }, flags, earlier, signal) => {
  if (earlier && flags.out) await refuseWhileQueued(flags.out);
  const backend = flags.backend ?? (earlier?.backend as BackendName | null | undefined) ?? undefined;
  const scenarios = cases.map(({ scenario }) => scenario);
  const { onUml, ...wish } = await backendForFolder(scenarios, backend, earlier?.onUml);
  const isAllExact = onUml && scenarios.every(({ slowdown }) => slowdown === 'auto');
  return {
    onUml,
    make({ sweep, directory }, runs) {
      const { showStep, ...progress } = sweepProgress(runs.length);
      return runSweep(sweep, runs, {
        directory,
        signal,
        jobs: flags.jobs,
        hasRoom: isAllExact ? undefined : () => hasRoomForALab(flags.jobs),
        redoHostBound: flags.redoHostBound,
        async runScenario(scenario, runDirectory, { run, isShared }) {
          const result = await runScenario(scenario, {
            directory: runDirectory,
            ...wish,
            signal,
            ...(isShared && { attempts: SHARED_ATTEMPTS, labsAtOnce: flags.jobs }),
            onProgress: (step) => showStep(run, step),
          });
          const { exact, wallMs } = result.environment;
          if (exact && wallMs && result.status === 'passed') notePace(wallMs, expectedCpuMs(scenario));
          return result;
        },
        ...progress,
      });
    },
  };
};

async function onCluster(
  { cases }: Sweep,
  { backend = 'uml', out, jobs, sbatch = [] }: SweepFlags,
  earlier: Manifest | undefined,
  signal: AbortSignal,
): Promise<Maker> {
  const why = 'Only labs on uml need no root, and give the same figures on a shared node.';
  if (backend !== 'uml') throw new InputError(`Leave out --backend ${backend} or --slurm. ${why}`);
  if (earlier && !earlier.onUml)
    throw new InputError(
      `${out}: was begun on another backend. Name a new folder with --out, or leave out --slurm. ${why}`,
    );
  const stray = sbatch.find((option) => !/^--[a-z]/.test(option) || /^--(array|wait|wrap|job-name)(=|$)/.test(option));
  if (stray !== undefined) {
    throw new InputError(
      `--sbatch ${stray}: give one long option of sbatch, as in --sbatch=--partition=short. ibctl sets --array, --wait and --job-name itself.`,
    );
  }
  for (const { scenario } of cases) checkBackend(scenario, { backend });
  const arraySize = await requireCluster();
  let cluster: Cluster | undefined;
  let progress = sweepProgress(0);
  return {
    onUml: true,
    make({ sweep, directory }, runs) {
      progress = sweepProgress(runs.length);
      cluster ??= new Cluster(sweep, {
        ...{ directory, arraySize, jobs, sbatchOptions: sbatch, signal },
        onNews: (sentence) => console.error(sentence),
        onRunEnd: (ended) =>
          progress.onRunEnd({ ...ended, postponed: false, tookMs: ended.result.environment.wallMs ?? 0 }),
      });
      return cluster.make(runs);
    },
  };
}

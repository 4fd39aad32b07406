import { basename } from 'node:path';
import { backendForFolder } from '../orchestrator/lab/backends/choose-backend.js';
import type { BackendName } from '../orchestrator/lab/lab.js';
import { hasRoomForALab } from '../orchestrator/lab/slowed-clock/room.js';
import { giveToCaller } from '../orchestrator/results/ownership.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import type { Paper } from '../orchestrator/study/paper-file.js';
import { readStudy, writePaper, writeStudyTables } from '../orchestrator/study/study-folder.js';
import { earlierSweep, type OpenFolder, openFolder } from '../orchestrator/sweep/open-folder.js';
import { parseShard, selectRuns } from '../orchestrator/sweep/plan.js';
import { runSweep } from '../orchestrator/sweep/run-sweep.js';
import { hasFailed } from '../orchestrator/sweep/summary.js';
import type { Sweep } from '../orchestrator/sweep/sweep-file.js';
import { readSweep } from '../orchestrator/sweep/sweep-folder.js';
import type { PlannedRun } from '../orchestrator/sweep/sweep-result.js';
import { writeSweepTables } from '../orchestrator/sweep/sweep-tables.js';
import { EXIT } from './exit.js';
import type { SweepFlags } from './sweep-flags.js';
import { sweepProgress } from './sweep-progress.js';
import { studySummary, sweepSummary } from './sweep-summary.js';
import { counted, printJson } from './table.js';

/** A second, slower try beside the others costs little wall time, and one alone costs all of its own. */
const SHARED_ATTEMPTS = 2;

interface Invocation {
  /** The words after `ibctl`, up to the file. */
  readonly command: readonly string[];
  readonly flags: SweepFlags & { readonly quick?: boolean };
  readonly signal: AbortSignal;
  readonly paper?: Paper;
}

/** What `sweep run` and `reproduce` do once their file has been checked. */
export async function conductSweep(sweep: Sweep, invocation: Invocation): Promise<void> {
  const { flags, signal, paper } = invocation;
  const quick = flags.quick ? paper?.quick : undefined;
  const repetitions = flags.repetitions ?? quick?.repetitions;
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const selection = { parts: flags.part, only: quick?.only, repetitions, shard };
  const runs = selectRuns(sweep, selection);
  const earlier = earlierSweep(flags.out);
  const backend = flags.backend ?? (earlier?.backend as BackendName | null | undefined) ?? undefined;
  const scenarios = sweep.cases.map(({ scenario }) => scenario);
  const { onUml, ...wish } = await backendForFolder(scenarios, backend, earlier?.onUml);
  const isAllExact = onUml && scenarios.every(({ slowdown }) => slowdown === 'auto');
  const folder = openFolder(sweep, { ...flags, onUml, selection, command: commandLine(invocation) });
  const { directory } = folder;
  const { showStep, ...progress } = sweepProgress(runs.length);
  try {
    if (paper) writePaper(paper, directory);
    console.error(`${sweep.name}: ${counted(runs.length, 'run')} into ${directory}`);
    await runSweep(sweep, runs, {
      directory,
      signal,
      jobs: flags.jobs,
      hasRoom: isAllExact ? undefined : () => hasRoomForALab(flags.jobs),
      redoHostBound: flags.redoHostBound,
      runScenario: (scenario, runDirectory, { run, isShared }) =>
        runScenario(scenario, {
          directory: runDirectory,
          ...wish,
          signal,
          ...(isShared && { attempts: SHARED_ATTEMPTS, labsAtOnce: flags.jobs }),
          onProgress: (step) => showStep(run, step),
        }),
      ...progress,
    });
  } finally {
    // Also after an error, so that the tables never lag behind the runs.
    await conclude(folder, runs, invocation).finally(() => {
      folder.close();
      giveToCaller(directory);
    });
  }
}

async function conclude({ directory }: OpenFolder, selected: readonly PlannedRun[], { flags, signal }: Invocation) {
  const sweep = await readSweep([directory]);
  const study = await readStudy(sweep);
  await writeSweepTables(sweep, directory);
  if (study) await writeStudyTables(study, directory);
  const { writeReport } = await import('../report/write-report.js');
  const report = sweep.runs.length > 0 ? await writeReport([directory], directory) : null;

  const ids = new Set(selected.map(({ id }) => id));
  const left = sweep.missing.filter(({ id }) => ids.has(id)).length;
  const failed = sweep.runs.filter((run) => ids.has(run.id) && hasFailed(run)).length;
  process.exitCode = signal.aborted && left > 0 ? EXIT.interrupted : failed > 0 ? EXIT.failed : EXIT.passed;
  if (flags.json) printJson({ directory, report, failed, left, summary: sweep.summary, study });
  else if (report) console.log(`\n${study ? studySummary(study, sweep) : sweepSummary(sweep)}\n\nReport: ${report}`);
  if (left > 0)
    console.error(`${counted(left, 'run')} still to make. To resume, repeat the command with --out ${directory}`);
}

/** The command as another machine could repeat it. */
function commandLine({ command, flags }: Invocation): string {
  const { quick, part = [], repetitions, shard, jobs, redoHostBound, backend, set = [] } = flags;
  const words = [
    ...command.map((word) => basename(word)),
    ...(quick ? ['--quick'] : []),
    ...(redoHostBound ? ['--redo-host-bound'] : []),
    ...part.flatMap((name) => ['--part', name]),
    ...Object.entries({ repetitions, shard, jobs, backend }).flatMap(([name, value]) =>
      value ? [`--${name}`, `${value}`] : [],
    ),
    ...set.flatMap((assignment) => ['--set', assignment]),
  ];
  const quoted = words.map((word) => (/^[\w=./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`));
  return ['ibctl', ...quoted].join(' ');
}

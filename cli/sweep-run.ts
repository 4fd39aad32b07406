import { basename } from 'node:path';
import { InputError } from '../orchestrator/errors.js';
import { giveToCaller } from '../orchestrator/results/ownership.js';
import { neverSettled } from '../orchestrator/study/evidence.js';
import { DEFAULT_LIMIT, LOOKS } from '../orchestrator/study/looks.js';
import type { Paper } from '../orchestrator/study/paper-file.js';
import { readStudy, writePaper, writeStudyTables } from '../orchestrator/study/study-folder.js';
import { nextRound } from '../orchestrator/study/until-decided.js';
import { Forecast } from '../orchestrator/sweep/cost.js';
import { earlierSweep, type OpenFolder, openFolder } from '../orchestrator/sweep/open-folder.js';
import { parseShard, parseWhere, planRound, type Selection, selectRuns } from '../orchestrator/sweep/plan.js';
import { hasFailed } from '../orchestrator/sweep/summary.js';
import type { Sweep } from '../orchestrator/sweep/sweep-file.js';
import { readSweep } from '../orchestrator/sweep/sweep-folder.js';
import type { PlannedRun, SweepRun } from '../orchestrator/sweep/sweep-result.js';
import { writeSweepTables } from '../orchestrator/sweep/sweep-tables.js';
import { listOf } from '../orchestrator/wording.js';
import { EXIT } from './exit.js';
import { estimateText } from './sweep-estimate.js';
import type { StudyFlags } from './sweep-flags.js';
import { chooseMaker, type Maker } from './sweep-makers.js';
import { studySummary, sweepSummary } from './sweep-summary.js';
import { counted, printJson } from './table.js';

interface Invocation {
  /** The words after `ibctl`, up to the file. */
  readonly command: readonly string[];
  readonly flags: StudyFlags;
  readonly signal: AbortSignal;
  readonly paper?: Paper;
}

export function selectionOf({ flags, paper }: Pick<Invocation, 'flags' | 'paper'>): Selection {
  const quick = flags.quick ? paper?.quick : undefined;
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const where = parseWhere(flags.where ?? []);
  return { parts: flags.part, only: quick?.only, where, repetitions: flags.repetitions ?? quick?.repetitions, shard };
}

function checkLimit({ untilDecided, maxRepetitions, shard }: StudyFlags): void {
  if (untilDecided && shard !== undefined)
    throw new InputError(
      'Leave out --shard, or use --slurm in its place. --until-decided needs all runs in one folder.',
    );
  if (maxRepetitions === undefined) return;
  if (!untilDecided) throw new InputError('--max-repetitions limits --until-decided. Add that, or use --repetitions.');
  if (!LOOKS.some((look) => look === maxRepetitions)) {
    throw new InputError(
      `--max-repetitions ${maxRepetitions}: choose one of ${LOOKS.join(', ')}. Claims are tested only at these sizes.`,
    );
  }
}

/** What `sweep run` and `reproduce` do once their file has been checked. */
export async function conductSweep(asWritten: Sweep, invocation: Invocation): Promise<void> {
  const { flags, signal, paper } = invocation;
  checkLimit(flags);
  const selection = selectionOf(invocation);
  // A part that does not exist is refused before a folder is made.
  selectRuns(asWritten, selection);
  const earlier = earlierSweep(flags.out);
  const maker = flags.runs === false ? undefined : await chooseMaker(asWritten, flags, earlier, signal);
  const onUml = maker?.onUml ?? earlier?.onUml ?? false;
  const command = commandLine(invocation);
  const folder = openFolder(asWritten, {
    ...flags,
    onUml,
    selection,
    ...(maker ? { command } : { untilDecided: false, command, isRecorded: false }),
  });
  const { directory, sweep, superseded } = folder;
  const selected = selectRuns(sweep, selection);
  const forecast = Forecast.of(sweep, flags);
  const announce = (runs: readonly PlannedRun[]) => {
    const left = forecast.learnFrom(directory, runs);
    if (left.length > 0) console.error(estimateText(forecast, left, { ...flags, onUml }));
  };
  try {
    if (paper) writePaper(paper, directory);
    console.error(`${sweep.name}: ${counted(selected.length, 'run')} into ${directory}`);
    if (superseded > 0)
      console.error(
        `Nothing need be done about ${counted(superseded, 'earlier run')} of cases that the study has since changed. Such runs stay in runs.csv, marked as superseded, and do not count.`,
      );
    announce(selected);
    await maker?.make(folder, selected);
    if (maker && paper && flags.untilDecided)
      await addRounds(folder, maker, selected, announce, { ...invocation, paper });
  } finally {
    // Also after an error, so that the tables never lag behind the runs.
    await conclude(folder, selected, invocation).finally(() => {
      folder.close();
      giveToCaller(directory);
    });
  }
}

/** Makes runs for the open claims, round by round, and adds them to `selected`. */
async function addRounds(
  folder: OpenFolder,
  maker: Maker,
  selected: PlannedRun[],
  announce: (runs: readonly PlannedRun[]) => void,
  { flags, signal, paper }: Invocation & { paper: Paper },
): Promise<void> {
  const allowed = new Set(selected.map((run) => run.case));
  for (let made = -1; !signal.aborted; ) {
    const sofar = await readSweep([folder.directory]);
    const round = nextRound(paper, sofar, flags.maxRepetitions ?? DEFAULT_LIMIT, allowed);
    if (!round || sofar.runs.length === made) return;
    made = sofar.runs.length;
    const runs = planRound(folder.sweep, round.repetitions);
    const size = Math.max(...round.repetitions.values());
    console.error(
      `\nTaking ${counted(round.repetitions.size, 'case')} to ${size} repetitions, to decide ${listOf(round.claims)}.`,
    );
    folder.plan(runs);
    selected.push(...runs);
    announce(runs);
    await maker.make(folder, runs);
  }
}

async function conclude(
  { directory }: OpenFolder,
  selected: readonly PlannedRun[],
  { flags, signal, paper }: Invocation,
) {
  const sweep = await readSweep([directory]);
  const study = await readStudy(sweep);
  await writeSweepTables(sweep, directory);
  if (study) await writeStudyTables(study, directory);
  const { writeReport } = await import('../report/write-report.js');
  const report = sweep.runs.length > 0 ? await writeReport([directory], directory) : null;

  const ids = new Set(selected.map(({ id }) => id));
  const left = sweep.missing.filter(({ id }) => ids.has(id)).length;
  const isFault = (run: SweepRun) => hasFailed(run) && !(paper && neverSettled(run, paper));
  const failed = sweep.runs.filter((run) => ids.has(run.id) && isFault(run)).length;
  process.exitCode = signal.aborted && left > 0 ? EXIT.interrupted : failed > 0 ? EXIT.failed : EXIT.passed;
  if (flags.json) printJson({ directory, report, failed, left, summary: sweep.summary, study });
  else if (report) console.log(`\n${study ? studySummary(study, sweep) : sweepSummary(sweep)}\n\nReport: ${report}`);
  if (left > 0)
    console.error(
      `${counted(left, 'run')} still to make. To resume, repeat the command with --out ${directory}${flags.runs === false ? ' and without --no-runs' : ''}`,
    );
}

/** The command as another machine could repeat it. */
function commandLine({ command, flags }: Invocation): string {
  const {
    quick,
    untilDecided,
    maxRepetitions,
    part = [],
    where = [],
    repetitions,
    shard,
    jobs,
    backend,
    set = [],
  } = flags;
  const words = [
    ...command.map((word) => basename(word)),
    ...(quick ? ['--quick'] : []),
    ...(untilDecided ? ['--until-decided'] : []),
    ...(maxRepetitions ? ['--max-repetitions', `${maxRepetitions}`] : []),
    ...(flags.redoHostBound ? ['--redo-host-bound'] : []),
    ...(flags.slurm ? ['--slurm'] : []),
    ...part.flatMap((name) => ['--part', name]),
    ...where.flatMap((condition) => ['--where', condition]),
    ...Object.entries({ repetitions, shard, jobs, backend }).flatMap(([name, value]) =>
      value ? [`--${name}`, `${value}`] : [],
    ),
    ...set.flatMap((assignment) => ['--set', assignment]),
  ];
  const quoted = words.map((word) => (/^[\w=./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`));
  return ['ibctl', ...quoted].join(' ');
}

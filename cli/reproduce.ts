import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import { interruption } from './interruption.js';
import { parseCount, type StudyFlags, type SweepFlags, withSweepOptions } from './sweep-flags.js';
import { counted, formatTable, paint, printJson } from './table.js';

export function reproduceCommand(): Command {
  return withSweepOptions(new Command('reproduce'))
    .description("rerun a paper's evaluation, and judge its claims; without a study, list them")
    .argument('[study]', "a bundled study's name, or a sweep file with a .paper.yaml beside it")
    .option('--quick', 'a few cases, which take minutes')
    .option('--until-decided', 'then add repetitions to the claims that are still open')
    .option('--max-repetitions <n>', 'the most that --until-decided gives a case (default: 30)', parseCount)
    .option('--no-runs', 'make no run: estimate them, and judge those that --out has')
    .action((study: string | undefined, flags: StudyFlags) =>
      study === undefined ? list(flags) : reproduce(study, flags),
    );
}

async function reproduce(name: string, flags: StudyFlags): Promise<void> {
  const signal = interruption();
  const { loadStudy, machineSettings } = await import('../orchestrator/study/study.js');
  const { parseSettings } = await import('../orchestrator/scenario/document/settings.js');
  const { resolveSweep } = await import('../orchestrator/sweep/sweep-file.js');
  const { source, paper } = loadStudy(name);
  const { earlierSweep } = await import('../orchestrator/sweep/open-folder.js');
  const { umlCanRun } = await import('../orchestrator/lab/backends/choose-backend.js');
  const earlier = earlierSweep(flags.out);
  const onUml = earlier?.onUml ?? (flags.backend ? flags.backend === 'uml' : (flags.slurm ?? (await umlCanRun())));
  const typed = parseSettings(flags.set ?? []);
  const choosesOwn = Object.keys(typed).some((key) => /^(slowdown|cpu)\b/i.test(key));
  const sweep = resolveSweep(source, {
    ...(!choosesOwn && machineSettings(paper, availableParallelism(), onUml)),
    ...typed,
  });
  const { conductSweep, selectionOf } = await import('./sweep-run.js');
  if (flags.runs !== false || earlier)
    return conductSweep(sweep, { command: ['reproduce', name], flags, signal, paper });

  const { selectRuns } = await import('../orchestrator/sweep/plan.js');
  const { Forecast } = await import('../orchestrator/sweep/cost.js');
  const { estimateText } = await import('./sweep-estimate.js');
  const [forecast, runs] = [Forecast.of(sweep, flags), selectRuns(sweep, selectionOf({ flags, paper }))];
  if (!flags.json) return console.log(estimateText(forecast, runs, { ...flags, onUml }));
  const { jobs = 1 } = flags;
  const wallMs = onUml ? Math.round(forecast.wallMs(runs, jobs)) : null;
  printJson({ runs: runs.length, wallMs, memoryMiB: forecast.peakMiB(runs, jobs) });
}

async function list({ json }: SweepFlags): Promise<void> {
  const { bundledStudies, outline } = await import('../orchestrator/study/study.js');
  const studies = [...bundledStudies()].map(([name, file]) => ({ name, ...outline(file) }));
  if (json) return printJson(studies);
  for (const { name, title, parts } of studies) {
    const rows = parts.map((part) => [part.name, counted(part.runs, 'run'), part.description]);
    console.log(`${paint('bold', name)}  ${title}\n${formatTable(rows, 'lrl')}\n`);
  }
  console.log('Run one with "ibctl reproduce STUDY". Add --quick for a few cases, or --part NAME for one part.');
}

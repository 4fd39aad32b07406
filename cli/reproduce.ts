import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import { interruption } from './interruption.js';
import { type SweepFlags, withSweepOptions } from './sweep-flags.js';
import { counted, formatTable, paint, printJson } from './table.js';

export function reproduceCommand(): Command {
  return withSweepOptions(new Command('reproduce'))
    .description("rerun a paper's evaluation, and judge its claims; without a study, list them")
    .argument('[study]', "a bundled study's name, or a sweep file with a .paper.yaml beside it")
    .option('--quick', 'a subset of ten minutes or less')
    .action((study: string | undefined, flags: SweepFlags) =>
      study === undefined ? list(flags) : reproduce(study, flags),
    );
}

async function reproduce(name: string, flags: SweepFlags): Promise<void> {
  const signal = interruption();
  const { loadStudy, machineSettings } = await import('../orchestrator/study/study.js');
  const { parseSettings } = await import('../orchestrator/scenario/document/settings.js');
  const { resolveSweep } = await import('../orchestrator/sweep/sweep-file.js');
  const { source, paper } = loadStudy(name);
  const { earlierSweep } = await import('../orchestrator/sweep/open-folder.js');
  const { umlCanRun } = await import('../orchestrator/lab/backends/choose-backend.js');
  const onUml = earlierSweep(flags.out)?.onUml ?? (flags.backend ? flags.backend === 'uml' : await umlCanRun());
  const sweep = resolveSweep(source, {
    // On uml each program has a processor to itself.
    ...(!onUml && machineSettings(paper, availableParallelism())),
    ...parseSettings(flags.set ?? []),
  });
  const { conductSweep } = await import('./sweep-run.js');
  await conductSweep(sweep, { command: ['reproduce', name], flags, signal, paper });
}

async function list({ json }: SweepFlags): Promise<void> {
  const { bundledStudies, outline } = await import('../orchestrator/study/study.js');
  const studies = [...bundledStudies()].map(([name, file]) => ({ name, ...outline(file) }));
  if (json) return printJson(studies);
  for (const { name, title, parts } of studies) {
    const rows = parts.map((part) => [part.name, counted(part.runs, 'run'), part.description]);
    console.log(`${paint('bold', name)}  ${title}\n${formatTable(rows, 'lrl')}\n`);
  }
  console.log(
    'Run one with "ibctl reproduce STUDY". Add --quick for ten minutes or less, or --part NAME for one part.',
  );
}

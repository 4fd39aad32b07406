import { Command } from 'commander';
import { interruption } from './interruption.js';
import { setOption } from './run-options.js';
import { type SweepFlags, withSweepOptions } from './sweep-flags.js';
import { counted, formatTable, heading, paint, printJson } from './table.js';

const FILE = "a sweep file, or a bundled sweep's name";

export function sweepCommand(): Command {
  const sweep = new Command('sweep').description('run a matrix of scenarios, with repetitions and statistics');
  withSweepOptions(sweep.command('run'))
    .description('run a sweep, or resume the one in --out, then write its tables and its report')
    .argument('<file>', FILE)
    .action(run);
  sweep
    .command('validate')
    .description("check and list a sweep's cases, estimate their time and memory, and start nothing")
    .argument('<file>', FILE)
    .addOption(setOption())
    .option('--json', 'print every run with its scenario')
    .action(validate);
  sweep
    .command('export')
    .description("copy a sweep's or a study's tables and figures into a folder fit to commit")
    .argument('<dir...>', "the sweep's folder, or the folders of its shards")
    .option('--out <dir>', 'a new or empty folder (default: results/reference/NAME)')
    .option('--with-runs', "also pack each run's result.json, from which the sweep can be reported and resumed")
    .action(async (directories: string[], { out, withRuns }: SweepFlags & { withRuns?: boolean }) => {
      const { exportSweep } = await import('./sweep-export.js');
      console.log(`Exported: ${await exportSweep(directories, out, withRuns)}`);
    });
  return sweep;
}

async function load(file: string, { set = [] }: SweepFlags) {
  const { readDocument } = await import('../orchestrator/scenario/document/source-document.js');
  const { parseSettings } = await import('../orchestrator/scenario/document/settings.js');
  const { resolveSweep } = await import('../orchestrator/sweep/sweep-file.js');
  return resolveSweep(readDocument(file, 'sweeps'), parseSettings(set));
}

async function run(file: string, flags: SweepFlags): Promise<void> {
  const signal = interruption();
  const sweep = await load(file, flags);
  const { conductSweep } = await import('./sweep-run.js');
  await conductSweep(sweep, { command: ['sweep', 'run', file], flags, signal });
}

async function validate(file: string, flags: SweepFlags): Promise<void> {
  const sweep = await load(file, flags);
  const { planRuns } = await import('../orchestrator/sweep/plan.js');
  const runs = planRuns(sweep);
  if (flags.json) {
    const { scenarioDocument } = await import('../orchestrator/scenario/document/document.js');
    const documents = new Map(sweep.cases.map(({ name, scenario }) => [name, scenarioDocument(scenario)]));
    return printJson(runs.map((one) => ({ ...one, scenario: { ...documents.get(one.case), seed: one.seed } })));
  }
  const keys = [...new Set(sweep.cases.flatMap(({ values }) => Object.keys(values)))];
  const rows = sweep.cases.map(({ values, repetitions }) => [
    ...keys.map((key) => values[key] ?? '-'),
    `${repetitions}`,
  ]);
  console.log(formatTable([heading(...keys, 'runs'), ...rows], `${'l'.repeat(keys.length)}r`));
  console.log(`${file} is ${paint('green', 'valid')}: ${counted(rows.length, 'case')}, ${counted(runs.length, 'run')}`);
  const { Forecast } = await import('../orchestrator/sweep/cost.js');
  const { findKernel } = await import('../orchestrator/lab/backends/uml/kernel.js');
  const { estimateText } = await import('./sweep-estimate.js');
  const onUml = findKernel() !== undefined && sweep.cases.every(({ scenario }) => scenario.slowdown === 'auto');
  console.log(estimateText(Forecast.of(sweep), runs, { onUml }));
}

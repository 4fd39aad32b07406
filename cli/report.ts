import { Command } from 'commander';

export function reportCommand(): Command {
  return new Command('report')
    .description('write one offline HTML page, with SVG figures and Markdown and LaTeX tables, from result folders')
    .argument('<DIR...>', 'the folder of a run, a sweep or a study; or several runs, or the shards of one sweep')
    .option('--out <DIR>', 'where to write (default: DIR itself; for several, a new folder under results/)')
    .option('--layout <FILE>', "a YAML file that chooses tables' columns, and charts' labels and sizes")
    .action(async (directories: string[], { out, layout }: { out?: string; layout?: string }) => {
      const { writeReport } = await import('../report/write-report.js');
      console.log(await writeReport(directories, out, layout));
    });
}

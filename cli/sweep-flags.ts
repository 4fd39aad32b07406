import { type Command, InvalidArgumentError } from 'commander';
import { backendOption, type RunFlags, setOption } from './run-options.js';

export interface SweepFlags extends Omit<RunFlags, 'pcap'> {
  readonly shard?: string;
  readonly part?: string[];
  readonly repetitions?: number;
  readonly jobs?: number;
  readonly redoHostBound?: boolean;
}

/** The flags that `sweep run` and `reproduce` share. */
export function withSweepOptions(command: Command): Command {
  return command
    .option('--out <dir>', 'the folder to fill or resume (default: a new one under results/)')
    .option('--shard <i/n>', 'make only this share of the runs, as in 2/4')
    .option('--part <name>', 'make only the runs of this part; may be repeated', (text, earlier: string[] = []) => [
      ...earlier,
      ...text.split(','),
    ])
    .option(
      '--repetitions <n>',
      "in place of the file's, for the chosen parts; may be raised when resuming",
      parseCount,
    )
    .option('--jobs <n>', 'run up to this many labs side by side; on uml, each takes one core (default: 1)', parseCount)
    .option('--redo-host-bound', "make the folder's host-bound runs again")
    .addOption(backendOption())
    .addOption(setOption())
    .option('--json', 'print JSON, and nothing else, on standard output');
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}

import { type Command, InvalidArgumentError } from 'commander';
import { backendOption, collect, type RunFlags, setOption } from './run-options.js';

export interface SweepFlags extends Omit<RunFlags, 'pcap'> {
  readonly shard?: string;
  readonly part?: string[];
  readonly where?: string[];
  readonly repetitions?: number;
  readonly jobs?: number;
  readonly redoHostBound?: boolean;
  readonly slurm?: boolean;
  readonly sbatch?: string[];
}

export interface StudyFlags extends SweepFlags {
  readonly quick?: boolean;
  readonly untilDecided?: boolean;
  readonly maxRepetitions?: number;
  /** False with `--no-runs`. */
  readonly runs?: boolean;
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
    .option('--where <key=value>', 'make only the runs of cases with this value; may be repeated', collect)
    .option(
      '--repetitions <n>',
      "runs of each case, in place of the file's number; may be raised when resuming",
      parseCount,
    )
    .option('--jobs <n>', 'run up to this many labs side by side; on uml, each takes one core (default: 1)', parseCount)
    .option('--redo-host-bound', "repeat the runs in --out whose times this machine's speed has shaped")
    .option('--slurm', "make the runs as a Slurm job array; the cluster's nodes must be able to write to --out")
    .option('--sbatch <option>', 'pass an option to sbatch, as in --sbatch=--partition=short; may be repeated', collect)
    .addOption(backendOption())
    .addOption(setOption())
    .option('--json', 'print JSON, and nothing else, on standard output');
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}

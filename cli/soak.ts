import { Command, InvalidArgumentError } from 'commander';
import { FAULT_KINDS, type FaultKind } from '../orchestrator/scenario/change.js';
import { interruption } from './interruption.js';
import { backendOption, setOption } from './run-options.js';
import type { SoakFlags } from './soak-run.js';

export function soakCommand(): Command {
  return new Command('soak')
    .description('look for failures on random networks with random faults, and reduce each to a short scenario')
    .option('--runs <n>', 'how many runs; may be raised when resuming', wholeNumber(1, 100_000), 20)
    .option('--seed <n>', 'the seed of all random choices (default: a random one)', wholeNumber(0, 2 ** 32 - 1))
    .option(
      '--schemes <list>',
      'the schemes to test in turn, by name or file (default: all built-in in-band ones)',
      list,
    )
    .option('--max-switches <n>', 'the size of the largest network (default: 12)', wholeNumber(4, 1024))
    .option('--steps <n>', 'about how many faults and repairs a run has (default: 6)', wholeNumber(2, 1000))
    .option('--faults <list>', `the kinds of fault to draw from (default: ${FAULT_KINDS.join(', ')})`, faultKinds)
    .addOption(setOption())
    .option('--budget <duration>', 'begin no run after this much real time, as in 30min')
    .option('--no-shrink', 'do not look for the fewest events that cause each failure')
    .option('--jobs <n>', 'run up to this many labs side by side', wholeNumber(1, 1024), 1)
    .option('--out <dir>', 'the folder to fill or resume (default: a new one under results/)')
    .addOption(backendOption())
    .option('--json', 'print JSON, and nothing else, on standard output')
    .action(async (flags: SoakFlags) => {
      const signal = interruption();
      await (await import('./soak-run.js')).conductSoak(flags, signal);
    });
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function list(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('Give names with commas between them.');
  return [...earlier, ...items];
}

function faultKinds(text: string, earlier: FaultKind[] = []): FaultKind[] {
  const asked = list(text.toLowerCase(), earlier);
  const kinds = FAULT_KINDS.filter((kind) => asked.includes(kind));
  if (kinds.length < new Set(asked).size) throw new InvalidArgumentError(`Choose from ${FAULT_KINDS.join(', ')}.`);
  return kinds;
}

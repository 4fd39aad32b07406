import { Command } from 'commander';
import type { Verification } from '../orchestrator/run/verify.js';
import { printable } from '../topologies/file-error.js';
import { EXIT } from './exit.js';
import { interruption } from './interruption.js';
import { withProgress } from './progress.js';
import { counted, paint, printJson } from './table.js';

const EXIT_CODES = { same: EXIT.passed, different: EXIT.failed, 'other software': EXIT.unfitMachine };
const LONGEST_SHOWN = 400;

export function verifyCommand(): Command {
  return new Command('verify')
    .description('run a stored result again, and show the first difference')
    .argument('<dir>', 'the folder of a run that was made on the uml backend')
    .option('--out <dir>', 'keep the new run in this folder')
    .option('--json', 'print JSON, and nothing else, on standard output')
    .action(run);
}

function describe(found: Verification): string[] {
  const { files, difference, otherSoftware, storedRevision, otherCpu, directory } = found;
  const isOtherCommit = storedRevision !== null && otherSoftware.some(({ name }) => name === 'ibctl');
  const shown = (text: string | null) => (text === null ? 'nothing' : printable(text.slice(0, LONGEST_SHOWN)));
  const outcome = difference
    ? [
        `${paint('red', 'Different:')} first in ${printable(difference.file)}, at ${printable(difference.place)}.`,
        `  stored  ${shown(difference.stored)}`,
        `  again   ${shown(difference.again)}`,
      ]
    : [`${paint('green', 'The same:')} ${counted(files, 'file')} compared.`];
  return [
    ...outcome,
    ...(otherSoftware.length > 0 ? [`${paint('yellow', 'Other software')} made the stored run:`] : []),
    ...otherSoftware.map(({ name, stored, now }) => `  ${shown(name)} was ${shown(stored)}, and is ${shown(now)}`),
    ...(isOtherCommit ? [`To repeat it exactly, use ibctl's commit ${shown(storedRevision)}.`] : []),
    ...(difference && otherCpu ? [`The processor was ${shown(otherCpu.stored)}, and is ${shown(otherCpu.now)}.`] : []),
    ...(directory ? [`The new run is in ${directory}`] : []),
  ];
}

async function run(directory: string, { out, json }: { out?: string; json?: boolean }): Promise<void> {
  const signal = interruption();
  const { verify } = await import('../orchestrator/run/verify.js');
  const found = await withProgress((onProgress) => verify(directory, { out, signal, onProgress }));
  process.exitCode = EXIT_CODES[found.verdict];
  if (json) printJson(found);
  else console.log(`\n${describe(found).join('\n')}`);
}

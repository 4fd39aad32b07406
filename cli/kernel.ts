import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { InputError } from '../orchestrator/errors.js';
import { EXIT } from './exit.js';
import { interruption } from './interruption.js';

export function kernelCommand(): Command {
  const kernel = new Command('kernel').description('manage the Linux kernel in which the uml backend runs a lab');
  kernel
    .command('build')
    .description("build the lab's kernel, if it is missing or stale")
    .option('--source <tarball>', "Linux's source (default: Debian's package, else kernel.org's)")
    .action(build);
  return kernel;
}

async function build({ source }: { source?: string }): Promise<void> {
  if (source !== undefined && !statSync(source, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`--source ${source}: there is no such file. Name a tarball of Linux's source.`);
  const { KERNEL_BUILD } = await import('../orchestrator/lab/backends/uml/kernel.js');
  const signal = interruption();
  // It draws its own progress bar, and says why if it fails.
  const builder = spawn('bash', [KERNEL_BUILD, ...(source === undefined ? [] : [resolve(source)])], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  signal.addEventListener('abort', () => builder.kill());
  const [file, [code]] = await Promise.all([text(builder.stdout), once(builder, 'close')]);
  if (code === 0) console.log(`The lab's kernel is ready: ${file.trim()}`);
  else process.exitCode = signal.aborted ? EXIT.interrupted : code === EXIT.badInput ? code : EXIT.unfitMachine;
}

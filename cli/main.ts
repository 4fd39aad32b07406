#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { compareCommand } from './compare.js';
import { doctorCommand } from './doctor.js';
import { EXIT, reportFailure } from './exit.js';
import { imagesCommand } from './images.js';
import { labCommand } from './lab.js';
import { reportCommand } from './report.js';
import { reproduceCommand } from './reproduce.js';
import { scenarioCommand } from './scenario.js';
import { schemeCommand } from './scheme.js';
import { soakCommand } from './soak.js';
import { sweepCommand } from './sweep.js';
import { topologyCommand } from './topology.js';

const { version, description } = createRequire(import.meta.url)('../../package.json');

// A command's file imports what does the work only once its action runs, which keeps start-up quick.
const program = new Command('ibctl')
  .description(description)
  .version(version)
  .enablePositionalOptions()
  .addCommand(scenarioCommand())
  .addCommand(labCommand())
  .addCommand(topologyCommand())
  .addCommand(schemeCommand())
  .addCommand(sweepCommand())
  .addCommand(soakCommand())
  .addCommand(reproduceCommand())
  .addCommand(compareCommand())
  .addCommand(reportCommand())
  .addCommand(imagesCommand())
  .addCommand(doctorCommand())
  .addHelpText('after', '\nTo begin:\n  sudo ibctl scenario run ring-16');

function throwInsteadOfExiting(command: Command): void {
  command
    .exitOverride()
    .showHelpAfterError(`Usage: ${command.createHelp().commandUsage(command)}  (--help tells more)`);
  command.commands.forEach(throwInsteadOfExiting);
}
throwInsteadOfExiting(program);

// Each command reads its own flags, so that those after `lab exec NODE` are left alone.
function tellVersion(command: Command): void {
  command.version(version).options.at(-1)?.hideHelp();
  command.commands.forEach(tellVersion);
}
program.commands.forEach(tellVersion);

// A reader that has seen enough, as `head` does, must not stop a run from finishing and saving its result.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.passed : EXIT.badInput;
  else process.exitCode = reportFailure(error);
}

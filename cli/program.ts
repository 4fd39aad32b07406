// The tree of commands and their flags. main.ts runs it.

import { createRequire } from 'node:module';
import { Command } from 'commander';
import { compareCommand } from './compare.js';
import { doctorCommand } from './doctor.js';
import { imagesCommand } from './images.js';
import { kernelCommand } from './kernel.js';
import { labCommand } from './lab.js';
import { reportCommand } from './report.js';
import { reproduceCommand } from './reproduce.js';
import { scenarioCommand } from './scenario.js';
import { schemeCommand } from './scheme.js';
import { soakCommand } from './soak.js';
import { sweepCommand } from './sweep.js';
import { topologyCommand } from './topology.js';
import { verifyCommand } from './verify.js';

const { version, description } = createRequire(import.meta.url)('ibctl/package.json');

// A command's file imports what does the work only once its action runs, which keeps start-up quick.
export const program = new Command('ibctl')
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
  .addCommand(verifyCommand())
  .addCommand(kernelCommand())
  .addCommand(imagesCommand())
  .addCommand(doctorCommand())
  .addHelpText('after', '\nTo begin:\n  ibctl scenario run ring-16');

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

#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT, reportFailure } from './exit.js';
import { program } from './program.js';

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

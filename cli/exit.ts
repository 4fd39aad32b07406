import { InputError, MachineError } from '../orchestrator/errors.js';
import type { Status } from '../orchestrator/results/result.js';
import { FileError, printable } from '../topologies/file-error.js';

export const EXIT = { passed: 0, failed: 1, badInput: 2, unfitMachine: 3, interrupted: 130 } as const;

export function exitCodeOf(status: Status): number {
  return status === 'error' ? EXIT.failed : EXIT[status];
}

/** Prints what went wrong and returns the exit code for it. Only a fault of ibctl's own gets a stack trace. */
export function reportFailure(error: unknown): number {
  const report = (text: string, exitCode: number) => {
    process.stderr.write(`${text.split('\n').map(printable).join('\n')}\n`);
    return exitCode;
  };
  if (!(error instanceof Error)) return report(`error: ${error}`, EXIT.failed);
  if (error instanceof InputError || error instanceof FileError || error.name === 'SchemeError')
    return report(`error: ${error.message}`, EXIT.badInput);
  if (error instanceof MachineError) return report(`error: ${error.message}`, EXIT.unfitMachine);
  if (error.name === 'LabFailure') return report(`failed: ${error.message}`, EXIT.failed);
  if (error.name === 'AbortError') return report('interrupted', EXIT.interrupted);
  return report(error.stack ?? error.message, EXIT.failed);
}

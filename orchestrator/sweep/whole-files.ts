import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, MachineError } from '../errors.js';

/** A reader, or a sweep that resumes after a crash, finds the old content or the new, and never half of it. */
export function writeWhole(file: string, content: string): void {
  const draft = `${file}.part`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, content, { flush: true });
    renameSync(draft, file);
  } catch (error) {
    if (isDiskFull(error)) rmSync(draft, { force: true });
    throw writeFailure(error, dirname(file));
  }
}

export function writeJson(file: string, value: unknown): void {
  writeWhole(file, `${JSON.stringify(value, null, 2)}\n`);
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
}

export function fullDisk(directory: string): MachineError {
  return new MachineError(`${directory}: the disk is full. Make room and repeat the command; finished runs are kept.`);
}

/** A full disk is the machine's fault, and any other refusal lies in the choice of folder. */
export function writeFailure(error: unknown, directory: string): InputError | MachineError {
  if (isDiskFull(error)) return fullDisk(directory);
  return new InputError(
    `${directory}: cannot write there (${(error as Error).message}). Name another folder with --out.`,
  );
}

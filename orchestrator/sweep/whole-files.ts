import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, type MachineError } from '../errors.js';
import { fullDisk } from '../results/full-disk.js';

/** A reader, or a sweep that resumes after a crash, finds the old content or the new, and never half of it. */
export function writeWhole(file: string, content: string): void {
  const draft = `${file}.part`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, content, { flush: true });
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw writeFailure(error, dirname(file));
  }
}

export function writeJson(file: string, value: unknown): void {
  writeWhole(file, `${JSON.stringify(value, null, 2)}\n`);
}

/** A full disk is the machine's fault, and any other refusal lies in the choice of folder. */
export function writeFailure(error: unknown, directory: string): InputError | MachineError {
  return (
    fullDisk(error, directory) ??
    new InputError(`${directory}: cannot write there (${(error as Error).message}). Name another folder with --out.`)
  );
}

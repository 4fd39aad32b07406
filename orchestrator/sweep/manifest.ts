import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors.js';

export const MANIFEST = 'sweep.json';

const manifestSchema = z.object({
  format: z.literal(1),
  name: z.string(),
  description: z.string().nullable(),
  fingerprint: z.string(),
  backend: z.string().nullable(),
  /** The commands that filled the folder, without the paths of their machine. */
  commands: z.array(z.string()),
  runs: z.array(
    z.object({
      id: z.string().regex(/^\d[\w-]+$/),
      case: z.string(),
      values: z.record(z.string(), z.string()),
      repetition: z.int(),
      seed: z.int(),
    }),
  ),
});

/** The whole sweep's plan, which every shard's folder holds. Which runs are finished, their own folders tell. */
export type Manifest = z.output<typeof manifestSchema>;

export function readManifest(directory: string): Manifest {
  const file = join(directory, MANIFEST);
  try {
    return manifestSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch (error) {
    const reason = error instanceof z.ZodError ? 'it is damaged, or from a newer ibctl' : (error as Error).message;
    throw new InputError(`${file}: cannot be read (${reason}). Name a folder that "ibctl sweep run" wrote.`);
  }
}

/** A reader, or a sweep that resumes after a crash, finds the old content or the new, and never half of it. */
export function writeWhole(file: string, content: string): void {
  writeFileSync(`${file}.part`, content, { flush: true });
  renameSync(`${file}.part`, file);
}

export function writeJson(file: string, value: unknown): void {
  writeWhole(file, `${JSON.stringify(value, null, 2)}\n`);
}

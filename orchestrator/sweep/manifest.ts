import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors.js';

export const MANIFEST = 'sweep.json';

const manifestSchema = z.object({
  format: z.literal(1),
  name: z.string(),
  description: z.string().nullable(),
  fingerprint: z.string(),
  fingerprintVersion: z.int().default(1),
  /** What older versions of ibctl computed for the same sweep, so that their shards still merge with this one. */
  formerFingerprints: z.array(z.string()).default([]),
  /** As --backend named it. */
  backend: z.string().nullable(),
  /** Whether its runs go to the uml backend, by that flag or by default. */
  onUml: z.boolean().default(false),
  /** Whether `--until-decided` has chosen some of its runs. */
  isSequential: z.boolean().default(false),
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

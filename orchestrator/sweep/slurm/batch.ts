import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { Sweep } from '../sweep-file.js';
import type { PlannedRun } from '../sweep-result.js';

/** In a sweep's folder. It holds the batches, and a log of each task. */
export const SLURM_FOLDER = 'slurm';

/** All that the tasks of one array need, so that a file which is edited while they wait changes no run. */
export interface Batch {
  readonly sweep: Sweep;
  readonly directory: string;
  /** The runs of each task. */
  readonly tasks: readonly (readonly PlannedRun[])[];
}

export function writeBatch(file: string, batch: Batch): void {
  writeFileSync(file, serialize(batch), { flush: true });
}

export const readBatch = (file: string): Batch => deserialize(readFileSync(file));

import { MachineError } from '../errors.js';
import { releaseDirectory, writeResult } from '../results/folder.js';
import type { Result } from '../results/result.js';

export interface Ending {
  readonly result: Result;
  /** What ended the run early, if anything did. */
  readonly error: unknown;
}

/** Writes the result folder, unless the machine refused the lab. Then it throws, if the machine was at fault. */
export function saveEnding(directory: string, { result, error }: Ending): Result {
  const refused = error instanceof MachineError && result.metrics.labUpMs === null;
  if (!refused || !releaseDirectory(directory)) writeResult(directory, result);
  if (error instanceof MachineError) throw error;
  return result;
}

// How long labs take on this machine, as a multiple of `expectedCpuMs`. It is kept between commands, for their estimates.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { median } from 'simple-statistics';
import { z } from 'zod';
import { ownCache } from '../cache.js';
import { processorName } from '../run/environment.js';
import { writeJson } from './whole-files.js';

/** Enough that a few odd scenarios do not count, and few enough to follow a host whose speed drifts. */
const KEPT_RUNS = 50;

/** By processor, since a cluster's machines share a home folder. */
const paces = z.record(z.string(), z.array(z.number().positive()).min(1));

const file = () => join(ownCache(), 'pace.json');

function readPaces(): z.output<typeof paces> {
  try {
    return paces.parse(JSON.parse(readFileSync(file(), 'utf8')));
  } catch {
    return {};
  }
}

/** Undefined until a sweep has run here. */
export function hostPace(): number | undefined {
  const latest = readPaces()[processorName()];
  return latest && median(latest);
}

export function notePace(tookMs: number, expectedMs: number): void {
  const all = readPaces();
  const latest = [...(all[processorName()] ?? []), tookMs / expectedMs].slice(-KEPT_RUNS);
  try {
    writeJson(file(), { ...all, [processorName()]: latest });
  } catch {
    // A home folder that cannot be written is no reason to stop a sweep.
  }
}

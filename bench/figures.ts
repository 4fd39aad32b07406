import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from 'simple-statistics';
import { readCoreTimes } from '../orchestrator/lab/slowed-clock/proc.js';

export const ratio = (value: number, base: number): string => `${(value / base).toFixed(2)}×`;

/** The median of each figure over the runs, which follow each other. */
export async function medians<Name extends string>(
  runs: number,
  measure: (folder: string) => Promise<Record<Name, number>>,
): Promise<Record<Name, number>> {
  const samples: Record<Name, number>[] = [];
  while (samples.length < runs) {
    const folder = await mkdtemp(join(tmpdir(), 'ibctl-bench-'));
    samples.push(await measure(folder));
    await rm(folder, { recursive: true });
  }
  const names = Object.keys(samples[0] ?? {}) as Name[];
  return Object.fromEntries(names.map((name) => [name, median(samples.map((sample) => sample[name]))])) as Record<
    Name,
    number
  >;
}

/** Returns what tells the CPU time of the whole machine since, so that the kernel's and the orchestrator's share count too. */
export function startCpuCount(): () => number {
  const [before, startedAt] = [readCoreTimes(), performance.now()];
  return () => {
    const { cores, idleMs, stolenMs } = readCoreTimes();
    return cores * (performance.now() - startedAt) - (idleMs - before.idleMs) - (stolenMs - before.stolenMs);
  };
}

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from 'simple-statistics';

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

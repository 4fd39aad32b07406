import { spawn } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import type { Result } from '../orchestrator/results/result.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { loadScenario } from '../orchestrator/scenario/load.js';

const SCENARIO = 'ring-16.yaml';
const MAIN = fileURLToPath(new URL('../cli/main.js', import.meta.url));

export interface TimedRun extends Result {
  readonly wallMs: number;
}

/** Runs ring-16.yaml with these settings, as a user would. */
export function timedRun(settings: readonly string[]): Promise<TimedRun> {
  return timed(settings, async (folder) => {
    const flags = ['--json', '--out', folder, ...settings.flatMap((setting) => ['--set', setting])];
    return JSON.parse((await execa(process.execPath, [MAIN, 'scenario', 'run', SCENARIO, ...flags])).stdout);
  });
}

/** The same without the count of frames at rest, which follows the bootstrap and is a third of wave's wall time. */
export function bootstrapRun(settings: readonly string[]): Promise<TimedRun> {
  return timed(settings, (directory) =>
    runScenario(loadScenario(SCENARIO, settings), { directory, countAtRest: false }),
  );
}

/** A run that fails ends the benchmark, and leaves its folder. */
async function timed(settings: readonly string[], run: (folder: string) => Promise<Result>): Promise<TimedRun> {
  const folder = await mkdtemp(join(tmpdir(), 'ibctl-bench-'));
  const start = performance.now();
  const result = await run(folder);
  const durationMs = performance.now() - start;
  if (result.status !== 'passed') throw new Error(`${result.reason} See ${folder}.`);
  await rm(folder, { recursive: true });
  const { slowdown, hostBound, host } = result.environment;
  const verdict = `${hostBound ? 'host-bound' : 'not host-bound'} (strain ${host?.strain}, ${host?.stolen} stolen)`;
  const times = `cold start ${result.metrics.coldStartMs} ms, ${Math.round(durationMs / 1000)} s of wall time`;
  const tries = 1 + (host?.earlier?.length ?? 0);
  console.error(`  ${settings.join(' ')}: slowdown ${slowdown}, try ${tries}, ${times}, ${verdict}`);
  return { ...result, wallMs: durationMs };
}

/** One run for each of the seeds from 1. */
export async function overSeeds(runs: number, settings: readonly string[]): Promise<TimedRun[]> {
  const results: TimedRun[] = [];
  while (results.length < runs) results.push(await timedRun([...settings, `seed=${results.length + 1}`]));
  return results;
}

/** Each loop ends by itself if the benchmark is killed. */
export async function besideBusyLoops<Outcome>(count: number, work: () => Promise<Outcome>): Promise<Outcome> {
  const loops = Array.from({ length: count }, () =>
    spawn(
      'sh',
      ['-c', `while [ -e /proc/${process.pid} ]; do i=0; while [ $((i += 1)) -lt 99999 ]; do :; done; done`],
      {
        stdio: 'ignore',
      },
    ),
  );
  try {
    return await work();
  } finally {
    for (const loop of loops) loop.kill();
  }
}

export const hostBoundAmong = (runs: readonly Result[]): string =>
  `${runs.filter(({ environment }) => environment.hostBound).length} of ${runs.length}`;

export function slowdownsOf(runs: readonly Result[]): string {
  const factors = runs.map(({ environment }) => environment.slowdown ?? 1);
  return [...new Set([Math.min(...factors), Math.max(...factors)])].join(' to ');
}

import { spawn } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import type { BackendName } from '../orchestrator/lab/lab.js';
import type { Result } from '../orchestrator/results/result.js';
import { runScenario } from '../orchestrator/run/run-scenario.js';
import { loadScenario } from '../orchestrator/scenario/load.js';
import { schemes } from '../schemes/registry.js';
import { startCpuCount } from './figures.js';

const SCENARIO = 'ring-16.yaml';
const MAIN = fileURLToPath(new URL('../cli/main.js', import.meta.url));

export interface TimedRun extends Result {
  readonly wallMs: number;
  readonly cpuMs: number;
}

/** The schemes of the README's table, each with three replicas if it takes them. */
export function publishedCases(): { name: string; replicas: number; settings: string[] }[] {
  return ['wave', 'hhc', 'hsw', 'dhcp43', 'ibab', 'amaru'].map((name) => {
    const scheme = schemes.get(name);
    const replicas = scheme?.refuse({ replicas: 3, resilience: scheme.defaultResilience }) ? 1 : 3;
    // The paper's 55 s would be all that hsw's figure shows.
    const options = name === 'hsw' ? ['options.rstpTimer=3s'] : [];
    return { name, replicas, settings: [`scheme=${name}`, `controllers=${replicas}`, ...options] };
  });
}

/** Runs ring-16.yaml with these settings, as a user would. */
export function timedRun(settings: readonly string[], backend: BackendName = 'uml'): Promise<TimedRun> {
  return timed(settings, async (folder) => {
    const flags = ['--json', '--out', folder, '--backend', backend, ...settings.flatMap((each) => ['--set', each])];
    return JSON.parse((await execa(process.execPath, [MAIN, 'scenario', 'run', SCENARIO, ...flags])).stdout);
  });
}

/** The same without the count of frames at rest, which follows the bootstrap. */
export function bootstrapRun(settings: readonly string[], backend: BackendName): Promise<TimedRun> {
  return timed(settings, (directory) =>
    runScenario(loadScenario(SCENARIO, settings), { directory, backend, countAtRest: false }),
  );
}

/** A run that fails ends the benchmark, and leaves its folder. */
async function timed(settings: readonly string[], run: (folder: string) => Promise<Result>): Promise<TimedRun> {
  const folder = await mkdtemp(join(tmpdir(), 'ibctl-bench-'));
  const [start, cpuSoFar] = [performance.now(), startCpuCount()];
  const result = await run(folder);
  const [durationMs, cpuMs] = [performance.now() - start, cpuSoFar()];
  if (result.status !== 'passed') throw new Error(`${result.reason} See ${folder}.`);
  await rm(folder, { recursive: true });
  const { backend, slowdown, hostBound, host } = result.environment;
  const verdict = `${hostBound ? 'host-bound' : 'not host-bound'} (strain ${host?.strain}, ${host?.stolen} stolen)`;
  const times = `cold start ${result.metrics.coldStartMs} ms, ${Math.round(durationMs / 1000)} s of wall time, ${Math.round(cpuMs / 1000)} s of CPU`;
  const tries = 1 + (host?.earlier?.length ?? 0);
  const clock = backend === 'uml' ? '' : `, slowdown ${slowdown}, try ${tries}, ${verdict}`;
  console.error(`  ${settings.join(' ')}: ${backend}, ${times}${clock}`);
  return { ...result, wallMs: durationMs, cpuMs };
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

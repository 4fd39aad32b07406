import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, release, totalmem } from 'node:os';
import { packageRoot } from '../installation.js';
import type { Environment } from '../results/result.js';

export const processorName = (): string => cpus()[0]?.model ?? 'unknown';

function cpuTimes(): { busy: number; all: number } {
  const sum = (pick: (times: ReturnType<typeof cpus>[number]['times']) => number) =>
    cpus().reduce((total, { times }) => total + pick(times), 0);
  const busy = sum(({ user, nice, sys, irq }) => user + nice + sys + irq);
  return { busy, all: busy + sum(({ idle }) => idle) };
}

/** Starts watching the host's cores; the function returned gives the share that has been busy since. */
function watchCpu(): () => number | null {
  const start = cpuTimes();
  return () => {
    const { busy, all } = cpuTimes();
    return all > start.all ? Math.round((100 * (busy - start.busy)) / (all - start.all)) / 100 : null;
  };
}

/** A checkout is asked, and a package tells what it was built from. */
function readRevision(): string | null {
  const [script, recorded] = [`${packageRoot}/scripts/revision`, `${packageRoot}/dist/revision`];
  const asked = existsSync(script) ? spawnSync('sh', [script], { encoding: 'utf8' }).stdout?.trim() : undefined;
  return asked || (existsSync(recorded) && readFileSync(recorded, 'utf8').trim()) || null;
}

/** Read once, since a commit in the middle of a sweep does not change the code that runs. */
let revision: string | null | undefined;

/** This machine before a run. The lab adds its backend and versions. */
export function describeEnvironment(): Environment {
  if (revision === undefined) revision = readRevision();
  return {
    ibctl: JSON.parse(readFileSync(`${packageRoot}/package.json`, 'utf8')).version,
    revision,
    node: process.versions.node,
    kernel: release(),
    cpu: processorName(),
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    backend: null,
    datapath: 'userspace',
    versions: {},
    loadBefore: loadavg()[0] ?? 0,
    cpuBusy: null,
  };
}

/** What a result says of the machine that made it, and of when. */
export interface Host {
  readonly startedAt: string;
  environment(): Environment;
}

/** Call as a run begins. */
export function watchHost(): Host {
  const [environment, cpuBusy, start] = [describeEnvironment(), watchCpu(), performance.now()];
  return {
    startedAt: new Date().toISOString(),
    environment: () => ({ ...environment, cpuBusy: cpuBusy(), wallMs: Math.round(performance.now() - start) }),
  };
}

// The share of the CPU that this process's control group may use, as under `docker run --cpus` or Kubernetes.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Quota {
  readonly cores: number;
  /** By all in the group that has the quota, so far. */
  readonly usedMs: number;
}

function read(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'latin1');
  } catch {
    return '';
  }
}

function unified(mounts: string, group: string): Quota {
  const [quota, period] = read(mounts, group, 'cpu.max').split(' ');
  const usedUs = /^usage_usec (\d+)/m.exec(read(mounts, group, 'cpu.stat'))?.[1];
  return { cores: Number(quota) / Number(period), usedMs: Number(usedUs ?? 0) / 1000 };
}

function separate(mounts: string, group: string): Quota {
  const figure = (controller: string, file: string) => Number(read(mounts, controller, group, file));
  const cores = figure('cpu', 'cpu.cfs_quota_us') / figure('cpu', 'cpu.cfs_period_us');
  return { cores, usedMs: figure('cpuacct', 'cpuacct.usage') / 1e6 };
}

/** Finds the tightest quota of the group and those above it, under either version. Returns what reads it, if there is one. */
export function findQuota(root = '/'): (() => Quota) | undefined {
  const memberships = read(root, 'proc/self/cgroup');
  const ofFirstVersion = /^\d+:(?:\w+,)*cpu(?:,\w+)*:(\/.*)$/m.exec(memberships)?.[1];
  const groups = [ofFirstVersion ?? /^0::(\/.*)$/m.exec(memberships)?.[1] ?? '/'];
  for (const group of groups) if (group !== '/') groups.push(dirname(group));
  return groups
    .map((group) => () => (ofFirstVersion ? separate : unified)(join(root, 'sys/fs/cgroup'), group))
    .filter((quota) => quota().cores > 0)
    .sort((one, other) => one().cores - other().cores)[0];
}

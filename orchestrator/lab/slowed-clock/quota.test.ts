import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/made-up-sweep.js';
import { useBetween } from './proc.js';
import { findQuota } from './quota.js';
import { strainOf } from './strain.js';

function quotaOf(memberships, files) {
  const root = scratchFolder();
  for (const [path, text] of Object.entries({ '../../../proc/self/cgroup': memberships, ...files })) {
    const file = join(root, 'sys/fs/cgroup', path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${text}\n`);
  }
  return findQuota(root)?.();
}

test('the tightest quota counts, of the group and those above it', () => {
  const files = {
    'pod/app/cpu.max': '400000 100000',
    'pod/cpu.max': '150000 100000',
    'pod/cpu.stat': 'usage_usec 7000',
  };
  expect(quotaOf('0::/pod/app', files)).toEqual({ cores: 1.5, usedMs: 7 });
  expect(quotaOf('0::/', { 'cpu.max': 'max 100000' })).toBeUndefined();
});

test("under the first version, a container sees its own group at the mount's root", () => {
  const files = (quota) => ({
    'cpu/cpu.cfs_quota_us': quota,
    'cpu/cpu.cfs_period_us': 1e5,
    'cpuacct/cpuacct.usage': 3e6,
  });
  const memberships = '5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n0::/';
  expect(quotaOf(memberships, files(2e5))).toEqual({ cores: 2, usedMs: 3 });
  expect(quotaOf(memberships, files(-1))).toBeUndefined();
});

test('a lab that fills its 2 of 16 cores has waited all the time, however idle the others are', () => {
  const at = (ms) => ({ cores: 16, idleMs: 14 * ms, stolenMs: 0, quota: { cores: 2, usedMs: 2 * ms } });
  const use = useBetween(at(0), at(1000), 1000);
  const sample = { ...use, from: 0, to: 1000, runnable: 8, lab: 2, busiest: 0.2, stallMs: 0 };
  expect(use).toEqual({ cores: 2, idle: 0, stolen: 0 });
  expect(strainOf([sample], { name: 'bootstrap', from: 0, to: 1000 }, 100, 100).strain).toBeCloseTo(3.33);
});

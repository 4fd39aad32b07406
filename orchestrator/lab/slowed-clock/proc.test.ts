import { once } from 'node:events';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { TaggedProcesses } from './proc.js';

const TAG_KIB = 2 ** 40 + process.pid;
const WORK = `
const usedMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
while (usedMs() < 300);
console.log(usedMs());
process.stdin.resume();`;

/** Node has several threads, and each has an id of its own. Resolves with the CPU time that the process has used. */
async function work(limitKib) {
  const child = execa('sh', ['-c', `ulimit -m ${limitKib}; exec "$0" --eval "$1"`, process.execPath, WORK]);
  onTestFinished(async () => {
    child.stdin.end();
    await child;
  });
  return Number(String(await once(child.stdout, 'data')));
}

test('tagged processes count once each, whether they began before the first look or after it', async () => {
  const earlyMs = await work(TAG_KIB);
  const processes = new TaggedProcesses(String(TAG_KIB * 1024));
  expect(processes.usage().allMs / earlyMs).toBeCloseTo(1, 0);

  const [lateMs] = await Promise.all([work(TAG_KIB), work(TAG_KIB + 1)]);
  expect(processes.usage().allMs / lateMs).toBeCloseTo(1, 0);
  expect(processes.usage().allMs).toBeLessThan(lateMs / 2);
});

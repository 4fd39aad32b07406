import { expect, test } from 'vitest';
import { checkNeighbourTable, checkRoom } from './host-limits.js';

const lab = (switches, controllers) => [
  ...Array(switches).fill({ kind: 'switch' }),
  ...Array(controllers).fill({ kind: 'controller' }),
];

test("a default kernel's 1024 entries hold 180 switches with three replicas, but not with five", () => {
  expect(() => checkNeighbourTable(lab(180, 3), 1024)).not.toThrow();
  expect(() => checkNeighbourTable(lab(180, 5), 1024)).toThrow(/needs up to 1620 .* sysctl .*gc_thresh3=6480/);
});

test('a limit that cannot be seen refuses nothing', () => {
  expect(() => checkNeighbourTable(lab(1000, 5), undefined)).not.toThrow();
});

test.each([
  [{ availableMiB: 8000 }, /needs about 16000 MiB of memory, and the host has room for 8000/],
  [{ freeTasks: 9000 }, /processes and threads.*kernel\.pid_max/],
  [{ openFiles: 1024 }, /open files.*ulimit -n 14000/],
])('a host with only %o refuses a thousand switches', (short, message) => {
  const nodes = Array(1000).fill({ kind: 'switch', boot: {} });
  const ample = { availableMiB: 20_000, freeTasks: 30_000, openFiles: 20_000 };
  expect(() => checkRoom(nodes, ample)).not.toThrow();
  expect(() => checkRoom(nodes, { ...ample, ...short })).toThrow(message);
});

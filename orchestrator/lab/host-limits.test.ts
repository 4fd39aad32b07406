import { expect, test } from 'vitest';
import { checkNeighbourTable } from './host-limits.js';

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

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { scratchFolder, sweepOf } from '../../test/made-up-sweep.js';
import { Forecast } from './cost.js';
import { hostPace, notePace } from './host-pace.js';
import { planRuns } from './plan.js';

let cache = '';
beforeEach(() => {
  cache = scratchFolder();
  vi.stubEnv('IBCTL_CACHE', cache);
  return () => vi.unstubAllEnvs();
});

it('is not misled by one odd run, and follows a machine that has slowed down', () => {
  expect(hostPace()).toBeUndefined();
  for (const tookMs of [500, 9000, 500]) notePace(tookMs, 1000);
  expect(hostPace()).toBe(0.5);
  for (let run = 0; run < 60; run++) notePace(500, 1000);
  for (let run = 0; run < 30; run++) notePace(4000, 2000);
  expect(hostPace()).toBe(2);
});

it.each(['{"another processor": [3]}', '{"cut sho'])('starts anew beside %s', (content) => {
  writeFileSync(join(cache, 'pace.json'), content);
  expect(hostPace()).toBeUndefined();
  notePace(700, 1000);
  expect(hostPace()).toBe(0.7);
});

it("counts for this machine's estimate, and not for a cluster's", () => {
  const sweep = sweepOf('topology: ring-4\nmatrix: {controllers: [1, 3]}');
  const wallMs = (site) => Forecast.of(sweep, site).wallMs(planRuns(sweep), 1);
  const guess = wallMs({});
  notePace(500, 1000);
  expect([wallMs({}), wallMs({ slurm: true })]).toEqual([guess / 2, guess]);
});

it('does without a cache that cannot be written', () => {
  writeFileSync(join(cache, 'file'), '');
  vi.stubEnv('IBCTL_CACHE', join(cache, 'file'));
  notePace(700, 1000);
  expect(hostPace()).toBeUndefined();
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { scratchFolder } from '../../test/made-up-sweep.js';
import { hostPace, notePace } from './host-pace.js';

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

it('does without a cache that cannot be written', () => {
  writeFileSync(join(cache, 'file'), '');
  vi.stubEnv('IBCTL_CACHE', join(cache, 'file'));
  notePace(700, 1000);
  expect(hostPace()).toBeUndefined();
});

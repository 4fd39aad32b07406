import { expect, test } from 'vitest';
import { reserveMemory } from './memory.js';

test('a lab that will not fit is refused, alone or beside others, and fits again once they have ended', () => {
  expect(() => reserveMemory(1200, 1000)).toThrow(/needs about 1200 MiB.*room for 1000.*smaller network/);
  const release = reserveMemory(600, 1000);
  expect(() => reserveMemory(600, 1000)).toThrow(/room for 400.*fewer --jobs/);
  release();
  expect(() => reserveMemory(600, 1000)()).not.toThrow();
});

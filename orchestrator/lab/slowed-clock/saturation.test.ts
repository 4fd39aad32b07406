import { expect, test } from 'vitest';
import { saturationNote } from './saturation.js';

test.each([
  [{ load: 0, flows: 12 }, 'Stop other programs, or set a slowdown above 2.'],
  [{ load: 1.2, flows: 12 }, "set a slowdown above 2, or lower the links' bandwidth."],
  [{ load: 0, flows: 8400 }, 'set a slowdown above 2, or use fewer flows.'],
])('the advice for %o names only what the scenario has', (traffic, advice) => {
  expect(saturationNote(traffic, 2)).toContain(`${advice} The host's CPU was saturated`);
});

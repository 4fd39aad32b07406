import { expect, test } from 'vitest';
import { run } from '../scenario-run.js';

// A storm shows with one seed of a few; it would count hundreds of thousands of frames. The run is cut off after the phase.
test.for([1, 2, 3, 4, 5, 6, 7, 8])('phase 0 reaches a majority on grid-9 without a storm: seed %i', async (seed) => {
  const { result, read, records } = await run({
    topology: 'grid-9',
    controllers: ['S1', 'S5', 'S9'],
    timeout: '1500ms',
    seed,
  });
  expect(records.map(({ event }) => event)).toContain('leading');
  const flooding = result.switches.flatMap(({ name }) => [
    ...read(`flows/${name}.txt`).matchAll(/cookie=(\w+).*n_packets=(\d+).*NORMAL/g),
  ]);
  expect(flooding.filter(([, cookie]) => cookie === '0xb0')).toHaveLength(4 * 9);
  expect(flooding.reduce((sum, [, , packets]) => sum + Number(packets), 0)).toBeLessThan(20_000);
});

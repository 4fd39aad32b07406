import { expect, test, vi } from 'vitest';
import { experimentWith } from './experiment.js';
import { PASSED } from './scenario-run.js';

test('a bootstrap whose leader dies before it has reached another replica is finished from the other end', async () => {
  const keys = { topology: 'line-5', controllers: ['S1', 'S2', 'S5'], leader: 'C3', probes: false };
  const { experiment, finish, records } = experimentWith(keys);
  // No `at` fits every run, since the election takes a random time. S4's lease shows that the leader has a region.
  const leaseOfS4 = () => experiment.status().switches.find(({ name }) => name === 'S4').ip;
  const failure = vi
    .waitFor(() => expect(leaseOfS4()).not.toBeNull(), { timeout: 60_000, interval: 20 })
    .then(() => experiment.apply({ kind: 'controller-down', controller: 'C3' }));
  await Promise.all([experiment.bootstrap(), failure]);
  expect(await finish()).toMatchObject(PASSED);
  const found = records().filter(({ event }) => event === 'attached');
  expect(Object.fromEntries(found.map(({ replica, controller }) => [replica, controller]))).toEqual({
    C1: expect.stringMatching(/^C[12]$/),
    C2: expect.stringMatching(/^C[12]$/),
    C3: 'C3',
  });
});

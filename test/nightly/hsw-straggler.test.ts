import { expect, test, vi } from 'vitest';
import { experimentWith } from '../experiment.js';
import { PASSED } from '../scenario-run.js';

test('hsw takes in a switch that has its address, but answers only after the others were taken over', async () => {
  const scenario = { topology: 'line-3', scheme: 'hsw', options: { rstpTimer: '1s' }, controllers: 1, timeout: '45s' };
  let stopped: Promise<unknown> | undefined;
  const signalSsh = (signal) => shell('S3', `busybox killall -${signal} dropbear`);
  const { experiment, finish, records, shell } = experimentWith(scenario, ({ step }) => {
    if (step === 'Bootstrapping') stopped ??= signalSsh('STOP');
  });
  const takenOver = () => records().flatMap((record) => (record.name === 'rstp-off' ? record.switch : []));
  const late = vi
    .waitFor(() => expect(takenOver().sort()).toEqual(['S1', 'S2']), { timeout: 40_000, interval: 200 })
    .then(() => signalSsh('CONT'));
  await Promise.all([experiment.bootstrap(), late]);
  await stopped;

  expect(await finish()).toMatchObject(PASSED);
  expect(takenOver().at(-1)).toBe('S3');
});

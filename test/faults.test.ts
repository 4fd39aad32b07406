import { expect, test } from 'vitest';
import { experimentWith } from './experiment.js';
import { run } from './scenario-run.js';

test('a lossy link that is the only way carries each control frame three times, while it loses frames', async () => {
  const { experiment, shell } = experimentWith({ topology: 'line-2', scheme: 'hhc' });
  const repeating = () =>
    Promise.all(
      ['S1', 'S2'].map(async (name) =>
        /(output:\d+),\1,\1/.test(await shell(name, 'ovs-ofctl -O OpenFlow13 dump-flows br0')),
      ),
    );
  const setLoss = (loss) => experiment.apply({ kind: 'link-set', link: ['S1', 'S2'], set: { loss } });
  await experiment.bootstrap();
  await setLoss(0.3);
  // A round shows the loss only by chance.
  await expect.poll(repeating, { timeout: 30_000 }).toEqual([true, true]);
  const repairedAt = experiment.lab.now();
  await setLoss(0);
  expect(experiment.lab.now() - repairedAt, 'a test under way may yet hold the link down').toBeGreaterThan(3000);
  await expect.poll(repeating, { timeout: 10_000 }).toEqual([false, false]);
});

test('deadlines and progress are lab time, and an interruption does not wait for the slow clock', async () => {
  const stop = new AbortController();
  const seen = [];
  const onProgress = ({ step, labMs }) => {
    if (labMs !== undefined && seen.push({ step, labMs, realMs: performance.now() }) === 3) stop.abort();
  };
  const keys = { topology: 'line-2', slowdown: 20, timeout: '150ms' };
  const { result } = await run(keys, { signal: stop.signal, onProgress });
  // In real time its deadline would have passed before the first tick.
  expect(result).toMatchObject({ status: 'interrupted', environment: { slowdown: 20 } });
  expect(seen[2].labMs - seen[0].labMs).toBeCloseTo((seen[2].realMs - seen[0].realMs) / 20, -1);
});

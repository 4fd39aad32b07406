import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { besideBusyLoops } from '../../bench/runs.js';
import { PASSED, run, UNHARMED } from '../scenario-run.js';

test('with k = 2, two failures at once lose no probe', async () => {
  const { result } = await run('double-failure.yaml');
  expect(result).toMatchObject({ ...PASSED, metrics: UNHARMED });
});

test('every pair of 10 domains exchanges messages, through rules that are merged', async () => {
  const { result } = await run('domains');
  expect(result).toMatchObject({ ...PASSED, peering: { domains: 10, channels: 45 } });
  expect(result.peering.rules).toBeLessThan(result.peering.unmergedRules / 3);
  expect(result.network.channels).toContainEqual(
    expect.objectContaining({ from: 'D8', to: 'D7', via: ['D4', 'D2', 'D1', 'D3'] }),
  );
});

test('a run that other programs crowd out after auto has chosen is made again more slowly, and says so', async () => {
  let calm = () => {};
  let crowd: Promise<unknown> | undefined;
  const onProgress = ({ step }) => {
    const untilCalm = () => new Promise<void>((resolve) => (calm = resolve));
    if (step === 'Bootstrapping') crowd ??= besideBusyLoops(8 * availableParallelism(), untilCalm);
    if (step === 'Taking the lab down') calm();
  };
  const scenario = { topology: 'line-2', slowdown: 'auto', seed: 1, events: [{ wait: '10ms' }] };
  const { result, read } = await run(scenario, { onProgress, attempts: 2 }).finally(() => calm());
  await crowd;

  const [first] = result.environment.host.earlier;
  const earlier = JSON.parse(read(`${first.folder}/result.json`));
  expect(earlier.environment).toMatchObject({ slowdown: first.slowdown, hostBound: true });
  expect(earlier.environment.host.others).toBeGreaterThan(0.3);
  expect(earlier.events[0].atMs).toBeNull();

  expect(result).toMatchObject(PASSED);
  expect(result.environment.slowdown).toBeGreaterThan(first.slowdown);
  expect(result.notes).toContainEqual(expect.stringMatching(/proved host-bound at slowdown \d+ .* made again/));
  expect(JSON.parse(read('result.json')).notes).toEqual(result.notes);
  expect(read('events.jsonl').match(/"lab-up"/g)).toHaveLength(1);
});

import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { besideBusyLoops } from '../bench/runs.js';
import { assemble } from '../orchestrator/assemble.js';
import { Experiment } from '../orchestrator/run/experiment.js';
import { scenarioFolder } from './scenario-folder.js';
import { PASSED, run } from './scenario-run.js';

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

test('a campaign can be given up after any step, and keeps the steps that it has made', async () => {
  const { scenario, directory } = scenarioFolder({ topology: 'ring-3', events: [{ campaign: 'every-link' }] });
  const judged = [];
  const beforeGoingOn = async (_lab, span) => {
    if (judged.push(span) === 3) throw new Error('too fast');
  };
  const experiment = new Experiment(scenario, { directory, beforeGoingOn }, assemble);
  const result = await experiment.finish(await experiment.play().catch((error) => error));

  const { steps } = result.events[0];
  expect(result.reason).toBe('too fast');
  expect(steps.map(({ kind }) => kind)).toEqual(['link-down', 'link-up']);
  expect(judged.map(({ name }) => name)).toEqual([
    'bootstrap',
    ...steps.map(({ kind, target }) => `${kind} ${target}`),
  ]);
  expect(judged[2].from - judged[1].from).toBeCloseTo(steps[1].atMs - steps[0].atMs, 0);
});

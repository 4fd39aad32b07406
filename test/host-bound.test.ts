import { expect, test } from 'vitest';
import { eventSpans } from '../orchestrator/lab/slowed-clock/verdict.js';
import { realTimeExperiment } from '../orchestrator/run/real-time.js';
import { scenarioFolder } from './scenario-folder.js';

test('a campaign can be given up after any step, and keeps the steps that it has made', async () => {
  const { scenario, directory } = scenarioFolder({ topology: 'ring-3', events: [{ campaign: 'every-link' }] });
  const judged = [];
  const beforeGoingOn = async (clock, measured) => {
    const spans = measured.event ? eventSpans(measured.event, measured.origin, clock) : [measured];
    if (judged.push(...spans) === 3) throw new Error('too fast');
  };
  const experiment = realTimeExperiment(scenario, { directory, beforeGoingOn });
  const { result } = await experiment.finish(await experiment.play().catch((error) => error));

  const { steps } = result.events[0];
  expect(result.reason).toBe('too fast');
  expect(steps.map(({ kind }) => kind)).toEqual(['link-down', 'link-up']);
  expect(judged.map(({ name }) => name)).toEqual([
    'bootstrap',
    ...steps.map(({ kind, target }) => `${kind} ${target}`),
  ]);
  expect(judged[2].from - judged[1].from).toBeCloseTo(steps[1].atMs - steps[0].atMs, 0);
});

import { expect, it } from 'vitest';
import { fillFolder, scratchFolder, sweepOf } from '../../test/made-up-sweep.js';
import { Forecast } from './cost.js';
import { planRuns } from './plan.js';

const sweep = sweepOf('repetitions: 2\nmatrix: {topology: [line-2, line-40]}');
const [small, smallAgain, large, largeAgain] = planRuns(sweep);

it('carries the speed that a small run has shown over to a large one, until that has run itself', () => {
  const forecast = new Forecast(sweep);
  const [smallMs, largeMs] = [small, large].map((run) => forecast.wallMs([run], 1));
  expect(largeMs).toBeGreaterThan(4 * smallMs);
  forecast.learn(small, 3 * smallMs);
  expect(forecast.wallMs([large], 1)).toBeCloseTo(3 * largeMs);
  forecast.learn(large, 7000);
  expect(forecast.wallMs([largeAgain], 1)).toBe(7000);
});

it('starts from the pace of earlier sweeps, and drops it once a run of its own has ended', () => {
  const [unknown, known] = [new Forecast(sweep), new Forecast(sweep, 0.5)];
  expect([unknown.knowsMachine, known.knowsMachine]).toEqual([false, true]);
  expect(known.wallMs([large], 1)).toBe(unknown.wallMs([large], 1) / 2);
  for (const forecast of [unknown, known]) forecast.learn(small, 9000);
  expect(known.wallMs([large], 1)).toBe(unknown.wallMs([large], 1));
});

it('expects an overloaded network without queuing to wait out its timeout', () => {
  const loads = sweepOf(
    '{topology: ring-4, links: {bandwidth: 10Mbit}, timeout: 600s, matrix: {traffic.load: [1, 1.1], queuing: [true, false]}}',
  );
  const [full, fullUnqueued, over, overUnqueued] = planRuns(loads).map((run) => new Forecast(loads).wallMs([run], 1));
  expect(fullUnqueued).toBe(full);
  expect(overUnqueued).toBeGreaterThan(10 * over);
});

it('shares the runs among the jobs, but splits none, and adds up the memory of the largest', () => {
  const forecast = new Forecast(sweep);
  const one = forecast.wallMs([large], 1);
  expect([2, 8].map((jobs) => forecast.wallMs([large, largeAgain], jobs))).toEqual([one, one]);
  expect(forecast.peakMiB([small, large, largeAgain], 2)).toBe(2 * forecast.peakMiB([large], 1));
});

it('learns from a folder, and leaves its runs out', async () => {
  const [forecast, out] = [new Forecast(sweep), scratchFolder()];
  await fillFolder(sweep, out, () => ({ environment: { wallMs: 1234 } }), { selection: { repetitions: 1 } });
  expect(forecast.learnFrom(out, planRuns(sweep))).toEqual([smallAgain, largeAgain]);
  expect(forecast.wallMs([smallAgain, largeAgain], 1)).toBe(2468);
});

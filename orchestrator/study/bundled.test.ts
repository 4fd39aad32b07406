import { expect, it } from 'vitest';
import { bundledFiles } from '../scenario/bundled.js';
import { readDocument } from '../scenario/load.js';
import { Forecast } from '../sweep/cost.js';
import { planRuns, selectRuns } from '../sweep/plan.js';
import { resolveSweep } from '../sweep/sweep-file.js';
import { bundledStudies, loadStudy } from './study.js';

it.each([...bundledStudies().keys()])('every case of %s is valid, and --quick is a small share', (name) => {
  const { source, paper } = loadStudy(name);
  const sweep = resolveSweep(source);
  expect(selectRuns(sweep, paper.quick).length).toBeLessThanOrEqual(planRuns(sweep).length / 3);
  expect(new Forecast(sweep).wallMs(selectRuns(sweep, paper.quick), 1)).toBeLessThan(5 * 60_000);
});

it.each([...bundledStudies().keys()])('the cases of %s share their seeds, datapath and price of computing', (name) => {
  const sweep = resolveSweep(loadStudy(name).source);
  expect(new Set(planRuns(sweep, 1).map(({ seed }) => seed)).size).toBe(1);
  expect(new Set(sweep.cases.map(({ scenario }) => `${scenario.datapath} ${scenario.systemCallUs}`)).size).toBe(1);
});

it.each([...bundledFiles('sweeps').keys()])('every case of the sweep %s is valid', (name) => {
  expect(resolveSweep(readDocument(name, 'sweeps')).cases.length).toBeGreaterThan(1);
});

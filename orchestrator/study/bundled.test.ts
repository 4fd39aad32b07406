import { expect, it } from 'vitest';
import { bundledFiles } from '../scenario/bundled.js';
import { readDocument } from '../scenario/load.js';
import { planRuns, selectRuns } from '../sweep/plan.js';
import { resolveSweep } from '../sweep/sweep-file.js';
import { bundledStudies, loadStudy } from './study.js';

it.each([...bundledStudies().keys()])('every case of %s is valid, and --quick is a small share', (name) => {
  const { source, paper } = loadStudy(name);
  const sweep = resolveSweep(source);
  expect(selectRuns(sweep, paper.quick).length).toBeLessThanOrEqual(planRuns(sweep).length / 3);
});

it.each([...bundledFiles('sweeps').keys()])('every case of the sweep %s is valid', (name) => {
  expect(resolveSweep(readDocument(name, 'sweeps')).cases.length).toBeGreaterThan(1);
});

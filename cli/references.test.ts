import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { bundledStudies, loadStudy, machineSettings } from '../orchestrator/study/study.js';
import { evaluateStudy } from '../orchestrator/study/study-folder.js';
import { openFolder } from '../orchestrator/sweep/open-folder.js';
import { resolveSweep } from '../orchestrator/sweep/sweep-file.js';
import { readSweep } from '../orchestrator/sweep/sweep-folder.js';
import { scratchFolder } from '../test/made-up-sweep.js';

it.each([...bundledStudies().keys()])('the verdicts of %s follow from its stored runs, which resume', async (name) => {
  const reference = fileURLToPath(new URL(`../results/reference/${name}`, import.meta.url));
  const out = scratchFolder();
  await execa('tar', ['-xf', join(reference, 'runs.tar.gz'), '-C', out]);
  const [{ source, paper }, stored] = [loadStudy(name), await readSweep([out])];

  const published = JSON.parse(readFileSync(join(reference, 'study.json'), 'utf8'));
  expect(evaluateStudy(paper, stored).claims).toEqual(published.claims);
  const sweep = resolveSweep(source, machineSettings(paper, stored.runs[0].result.environment.cores));
  expect(() => openFolder(sweep, { out, command: 'ibctl' }).close()).not.toThrow();
});

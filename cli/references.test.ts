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

async function unpack(name) {
  const reference = fileURLToPath(new URL(`../results/reference/${name}`, import.meta.url));
  const out = scratchFolder();
  await execa('tar', ['-xf', join(reference, 'runs.tar.gz'), '-C', out]);
  return { out, claims: JSON.parse(readFileSync(join(reference, 'study.json'), 'utf8')).claims };
}

it.each([...bundledStudies().keys()])('the verdicts of %s follow from its stored runs, which resume', async (name) => {
  const { out, claims } = await unpack(name);
  const [{ source, paper }, stored] = [loadStudy(name), await readSweep([out])];

  expect(evaluateStudy(paper, stored).claims).toEqual(claims);
  const sweep = resolveSweep(source, machineSettings(paper, stored.runs[0].result.environment.cores));
  expect(() => openFolder(sweep, { out, command: 'ibctl' }).close()).not.toThrow();
});

it.each([...bundledStudies().keys()])('%s has a passed run of every case, all of one commit', async (name) => {
  const { out, claims } = await unpack(name);
  const { runs, missing } = await readSweep([out]);
  const [made, results] = [new Set(runs.map((run) => run.case)), runs.map(({ result }) => result)];

  expect(missing.filter((run) => !made.has(run.case))).toEqual([]);
  expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['passed']));
  expect(new Set(results.map(({ environment }) => environment.revision)).size).toBe(1);
  expect(claims.filter(({ verdict }) => verdict === 'not run')).toEqual([]);
});

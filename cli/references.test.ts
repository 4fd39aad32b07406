import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { isEvidence, neverSettled } from '../orchestrator/study/evidence.js';
import { bundledStudies, loadStudy, machineSettings } from '../orchestrator/study/study.js';
import { evaluateStudy } from '../orchestrator/study/study-folder.js';
import { openFolder } from '../orchestrator/sweep/open-folder.js';
import { hasFailed } from '../orchestrator/sweep/summary.js';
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
  const { cores, exact } = stored.runs[0].result.environment;
  const sweep = resolveSweep(source, machineSettings(paper, cores, exact !== undefined));
  const folder = openFolder(sweep, { out, command: 'ibctl' });
  folder.close();
  expect(folder.superseded).toBe(0);
  expect((await readSweep([out])).runs).toEqual(stored.runs);
});

it.each([...bundledStudies().keys()])('each run of %s counts, and each refuted claim has its cause', async (name) => {
  const { out, claims } = await unpack(name);
  const [{ paper }, { runs }] = [loadStudy(name), await readSweep([out])];

  expect(runs.filter((run) => hasFailed(run) && !neverSettled(run, paper)).map(({ id }) => id)).toEqual([]);
  expect(runs.filter((run) => !isEvidence(run, paper)).map(({ id }) => id)).toEqual([]);
  expect(claims.filter(({ cause }) => cause === 'Not established.').map(({ id }) => id)).toEqual([]);
});

it.each([...bundledStudies().keys()])('the runs of %s are of one commit', async (name) => {
  const { runs } = await readSweep([(await unpack(name)).out]);
  const revisions = new Set(runs.map(({ result }) => result.environment.revision));
  expect([...revisions]).toEqual([expect.stringMatching(/^[0-9a-f]+$/)]);
});

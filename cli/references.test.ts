import { expect, it } from 'vitest';
import { isEvidence, neverSettled } from '../orchestrator/study/evidence.js';
import { loadStudy, machineSettings } from '../orchestrator/study/study.js';
import { evaluateStudy } from '../orchestrator/study/study-folder.js';
import { openFolder } from '../orchestrator/sweep/open-folder.js';
import { hasFailed } from '../orchestrator/sweep/summary.js';
import { resolveSweep } from '../orchestrator/sweep/sweep-file.js';
import { readSweep } from '../orchestrator/sweep/sweep-folder.js';
import { REFERENCES, unpack } from '../test/references.js';

it.each(REFERENCES)('the verdicts of %s follow from its stored runs, which resume', async (name) => {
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

it.each(REFERENCES)('each run of %s counts, and each refuted claim has its cause', async (name) => {
  const { out, claims } = await unpack(name);
  const [{ paper }, { runs }] = [loadStudy(name), await readSweep([out])];

  expect(runs.filter((run) => hasFailed(run) && !neverSettled(run, paper)).map(({ id }) => id)).toEqual([]);
  expect(runs.filter((run) => !isEvidence(run, paper)).map(({ id }) => id)).toEqual([]);
  expect(claims.filter(({ cause }) => cause === 'Not established.').map(({ id }) => id)).toEqual([]);
});

it.each(REFERENCES)('the runs of %s are of one commit', async (name) => {
  const { runs } = await readSweep([(await unpack(name)).out]);
  const revisions = new Set(runs.map(({ result }) => result.environment.revision));
  expect([...revisions]).toEqual([expect.stringMatching(/^[0-9a-f]+$/)]);
});

import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packageRoot } from '../../orchestrator/installation.js';
import { verify } from '../../orchestrator/run/verify.js';
import { bundledStudies } from '../../orchestrator/study/study.js';
import { readSweep } from '../../orchestrator/sweep/sweep-folder.js';
import { scratchFolder } from '../made-up-sweep.js';

/** Only a run on uml can be repeated exactly. */
const MADE_UNDER_NETNS = ['li-2021', 'sakic-2020', 'schemes', 'sharma-2013', 'sharma-2016'];
const EXACT = [...bundledStudies().keys()].filter((name) => !MADE_UNDER_NETNS.includes(name));

test.for(EXACT)('a run of the reference %s, drawn at random, gives its figures again', async (name) => {
  const out = scratchFolder();
  await execa('tar', ['-xf', join(packageRoot, 'results/reference', name, 'runs.tar.gz'), '-C', out]);
  const { runs } = await readSweep([out]);
  const { id } = runs[randomInt(runs.length)];

  const { difference, otherSoftware } = await verify(join(out, id), {});
  expect(difference, `${id}, with ${JSON.stringify(otherSoftware)}`).toBeNull();
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it, vi } from 'vitest';
import { readSamples } from '../orchestrator/sweep/samples.js';
import { fillFolder, scratchFolder, sweepOf } from '../test/made-up-sweep.js';
import { exportSweep } from './sweep-export.js';

const AWKWARD = `name: "a <b>x</b> *y*"
description: "1. k < 2, <b>bold</b> <!-- gone"
topology: line-4
repetitions: 2
matrix:
  "+bfd": {plain: {controllers: 1}}`;

it('keeps text as text, keeps its cases comparable, and points out runs of different commits', async () => {
  const [source, out] = [scratchFolder(), scratchFolder()];
  const revisions = ['abc1234', 'def5678'];
  await fillFolder(sweepOf(AWKWARD), source, () => ({
    environment: { versions: {}, slowdown: 2, hostBound: false, revision: revisions.shift() },
  }));
  const warnings = vi.spyOn(console, 'error').mockImplementation(() => {});
  await exportSweep([source], out);

  const readme = readFileSync(join(out, 'README.md'), 'utf8');
  expect(readme).toContain(String.raw`# a \<b\>x\</b\> \*y\*`);
  expect(readme).toContain(String.raw`1\. k \< 2, \<b\>bold\</b\> \<!-- gone`);
  expect(readme).toContain('different commits: abc1234, def5678');
  expect(warnings).toHaveBeenCalledWith(expect.stringContaining('different commits'));
  for (const folder of [source, out]) expect((await readSamples(folder))[0].case).toBe('+bfd=plain controllers=1');
});

it('packs the runs of several shards, so that resuming makes only the one that they lack', async () => {
  const [first, second, out, unpacked] = [scratchFolder(), scratchFolder(), scratchFolder(), scratchFolder()];
  const sweep = sweepOf('topology: line-4\nrepetitions: 3');
  await fillFolder(sweep, first, undefined, { selection: { shard: { index: 1, count: 3 } } });
  await fillFolder(sweep, second, undefined, { selection: { shard: { index: 3, count: 3 } } });
  await exportSweep([first, second], out, true);

  await execa('tar', ['-xf', join(out, 'runs.tar.gz'), '-C', unpacked]);
  expect(await fillFolder(sweep, unpacked)).toEqual([expect.stringMatching(/-r2$/)]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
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

import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { fillFolder, scratchFolder } from '../../test/made-up-sweep.js';
import { readDocument } from '../scenario/load.js';
import { resolveSweep } from './sweep-file.js';
import { readSweep } from './sweep-folder.js';

function releasedSweep() {
  const folder = scratchFolder();
  cpSync(fileURLToPath(new URL('../../test/released/drawn', import.meta.url)), folder, { recursive: true });
  const out = join(folder, 'sweep');
  const resume = (selection) =>
    fillFolder(resolveSweep(readDocument(join(folder, 'sweep.yaml'))), out, undefined, { selection });
  const edit = (file, from, to) =>
    writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
  return { out, resume, edit };
}

it('a released folder with 0.50 in its matrix and a MiniEdit topology resumes, and keeps its runs', async () => {
  const { out, resume } = releasedSweep();
  expect(await resume({})).toEqual([]);
  expect((await readSweep([out])).runs.map((run) => run.case)).toEqual(Array(2).fill('traffic.load=0.50'));
  expect((await resume({ repetitions: 3 })).map((run) => basename(run))).toEqual(['01-0-5-r3']);
});

it.each([
  ['sweep.yaml', '0.50', '0.60'],
  ['sweep.yaml', '1Mbit', '2Mbit'],
  ['pair.mn', '"links": [', '"links": [{"src": "s1", "dest": "s2"}, '],
])('it is refused once %s has changed its %s', async (file, from, to) => {
  const { resume, edit } = releasedSweep();
  edit(file, from, to);
  await expect(resume({})).rejects.toThrow(/must not mix/);
});

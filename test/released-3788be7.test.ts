import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeEach, expect, it } from 'vitest';
import { readResult } from '../orchestrator/results/folder.js';
import { writeReport } from '../report/write-report.js';
import { ibctl } from './ibctl.js';
import { scratchFolder } from './made-up-sweep.js';

let cwd: string;
beforeEach(() => {
  cwd = scratchFolder();
  cpSync(join(import.meta.dirname, 'released/3788be7'), cwd, { recursive: true });
});
const at = (path) => join(cwd, path);
const csv = (path) => parse(readFileSync(at(path), 'utf8'), { columns: true });
const run = (line) => ibctl(line.split(' '), { cwd });

it.each(['sweep', 'study'])('a new report of the %s keeps every cell of its tables', async (folder) => {
  const tables = () => ['runs', 'summary'].map((name) => csv(`${folder}/${name}.csv`));
  const [runs, summary] = tables();
  await writeReport([at(folder)]);
  expect(tables()).toEqual([
    runs.map((row) => expect.objectContaining(row)),
    expect.arrayContaining(summary.map((row) => expect.objectContaining(row))),
  ]);
});

it('compares the sweep with its export', async () => {
  expect(await run('compare export sweep')).toMatchObject({ exitCode: 0 });
});

it('resumes the sweep under netns, where it was begun', async () => {
  rmSync(at('sweep/02-hhc-r2'), { recursive: true });
  expect(await run('sweep run sweep.yaml --out sweep')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('5 of 6 are finished'),
  });
  expect(readResult(at('sweep/02-hhc-r2')).environment.backend).toBe('netns');
});

it.each(['reproduce study.yaml --out study', 'soak --runs 2 --out soak'])('"%s" finds nothing to do', async (line) => {
  expect(await run(line)).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining('Building the lab') });
});

it('reports on the run, and replays it on uml', async () => {
  expect(readFileSync(await writeReport([at('run')]), 'utf8')).toContain('link-down');
  expect(await run('scenario run run/result.json --out again')).toMatchObject({ exitCode: 0 });
  const [released, again] = [readResult(at('run')), readResult(at('again'))];
  expect(again).toMatchObject({ scenario: released.scenario, environment: { backend: 'uml' } });
  expect(again.events).toMatchObject([{ kind: 'link-set' }, { kind: 'link-down', sessionsDropped: 0 }]);

  const fields = (value, path = '') =>
    Object.entries(value).flatMap(([key, inner]) =>
      inner !== null && typeof inner === 'object' && !Array.isArray(inner)
        ? fields(inner, `${path}${key}.`)
        : path + key,
    );
  // The evidence for `hostBound` was optional, and uml has none to give.
  expect(fields(again)).toEqual(expect.arrayContaining(fields(released).filter((path) => !path.includes('.host.'))));
});

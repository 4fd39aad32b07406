import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { beforeEach, describe, expect, it } from 'vitest';
import { readResult } from '../orchestrator/results/folder.js';
import { readDocument } from '../orchestrator/scenario/load.js';
import { openFolder } from '../orchestrator/sweep/open-folder.js';
import { resolveSweep } from '../orchestrator/sweep/sweep-file.js';
import { readSweep } from '../orchestrator/sweep/sweep-folder.js';
import { writeReport } from '../report/write-report.js';
import { ibctl } from './ibctl.js';
import { fillFolder, scratchFolder } from './made-up-sweep.js';

let cwd: string;
beforeEach(() => {
  cwd = scratchFolder();
  cpSync(fileURLToPath(new URL('released', import.meta.url)), cwd, { recursive: true });
});
const at = (path) => join(cwd, path);
const read = (path) => readFileSync(at(path), 'utf8');
const csv = (path) => parse(read(path), { columns: true });
const run = (line) => ibctl(line.split(' '), { cwd });
const sweepFile = () => resolveSweep(readDocument(at('sweep.yaml')));
const resume = () => openFolder(sweepFile(), { out: at('sweep'), command: 'ibctl' }).close();

describe('a report', () => {
  it.each(['run', 'sweep', 'study'])('of the released %s gives its clock as unknown', async (folder) => {
    const page = readFileSync(await writeReport([at(folder)]), 'utf8');
    expect(page).toContain('did not record whether the host shaped the times');
    expect(read(`${folder}/tables/environment.md`)).toMatch(/Slowdown +\| unknown.*Host-bound +\| unknown/s);
  });

  it("keeps every cell of the released tables, and judges the study's claims", async () => {
    const before = ['runs', 'summary'].map((name) => csv(`study/${name}.csv`));
    await writeReport([at('study')]);
    expect(['runs', 'summary'].map((name) => csv(`study/${name}.csv`))).toMatchObject(before);
    expect(csv('study/claims.csv').map(({ verdict }) => verdict)).toEqual(['holds', 'not run']);
  });
});

it('compares a released sweep with its export', async () => {
  expect(await run('compare export sweep')).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/Baseline: slowdown unknown.*no regression beyond noise in \d+ comparisons/s),
  });
});

describe('resuming', () => {
  it('makes only the run that a released study lacks', async () => {
    const kept = read('study/01-line-1-r1/result.json');
    rmSync(at('study/01-line-1-r2'), { recursive: true });
    expect(await run('reproduce study.yaml --out study')).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining('3 of 4 are finished'),
      stdout: expect.stringContaining('An older ibctl made 3 of the 4 runs'),
    });
    expect(read('study/01-line-1-r1/result.json')).toBe(kept);
    expect(csv('study/runs.csv').map(({ slowdown }) => slowdown !== '')).toEqual([false, true, false, false]);
  });

  it("lets a released shard merge with its old copy and with today's shards", async () => {
    cpSync(at('sweep'), at('copy'), { recursive: true });
    await fillFolder(sweepFile(), at('today'), undefined, {
      selection: { repetitions: 3, shard: { index: 3, count: 3 } },
    });
    await expect(readSweep([at('sweep'), at('today')])).rejects.toThrow(/resume the older one/);
    resume();
    expect((await readSweep(['copy', 'today', 'sweep'].map(at))).runs).toHaveLength(9);
  });

  it.each([
    ['sweep.yaml', 'timeout: 5s'],
    ['sweep.yaml', 'electionTimeout: 2s'],
    ['sweep.yaml', 'links: {delay: 1ms}'],
    ['sweep.yaml', 'seed: 2'],
    ['plant.csv', 'right,left'],
  ])('is refused once %s has gained %j', (file, line) => {
    writeFileSync(at(file), `${read(file)}${line}\n`);
    expect(resume).toThrow(/must not mix/);
  });
});

it('replays a released run', async () => {
  expect(await run('scenario run run/result.json --set slowdown=1 --out again')).toMatchObject({ exitCode: 0 });
  const [released, again] = [readResult(at('run')), readResult(at('again'))];
  expect(again.scenario).toMatchObject(released.scenario);
  expect(again.metrics.fto.mean).toBe(released.metrics.fto.mean);
  expect(again.events).toMatchObject([{ kind: 'link-down', target: 'S2-S3', sessionsDropped: 0 }]);
});

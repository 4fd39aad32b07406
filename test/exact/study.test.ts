import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, it } from 'vitest';
import { findKernel } from '../../orchestrator/lab/backends/uml/kernel.js';
import { ibctl } from '../ibctl.js';

const cwd = mkdtempSync(join(tmpdir(), 'ibctl-study-'));
afterAll(() => rmSync(cwd, { recursive: true, force: true }));
const run = (line, env) => ibctl(line.split(' '), { cwd, env });
const csv = (path) => parse(readFileSync(join(cwd, path), 'utf8'), { columns: true });

writeFileSync(join(cwd, 'lines.yaml'), 'scheme: dhcp43\nseeds: paired\nmatrix: {topology: [line-1, line-2]}\n');
writeFileSync(
  join(cwd, 'lines.paper.yaml'),
  `title: Two lines
quick: {only: [topology: line-1]}
claims:
  - {id: few, statement: A lone switch has few rules., source: p, within: {metric: fto.max, where: {topology: line-1}, max: 99}}
  - {id: none, statement: Two have none., source: p, within: {metric: fto.max, where: {topology: line-2}, max: 0, always: true}}`,
);

it('adds runs to the open claim alone, and a report then gives the same verdicts', async () => {
  const fresh = { IBCTL_CACHE: join(cwd, 'cache') };
  mkdirSync(fresh.IBCTL_CACHE);
  symlinkSync(dirname(dirname(findKernel().file)), join(fresh.IBCTL_CACHE, 'kernel'));
  expect(await run('reproduce lines.yaml --until-decided --out study', fresh)).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(
      /Estimate for 2 runs: \d+ s and .* GiB.* a guess .*Taking 1 case to 3 repetitions, to decide few/s,
    ),
  });
  expect((await run('sweep validate lines.yaml', fresh)).stdout).toMatch(/Estimate for 2 runs: .* of memory\.$/);
  const runs = csv('study/runs.csv');
  expect(runs.map(({ run }) => run)).toEqual(['01-line-1-r1', '01-line-1-r2', '01-line-1-r3', '02-line-2-r1']);
  expect(runs[3].seed).toBe(runs[0].seed);
  expect(csv('study/claims.csv').map(({ verdict }) => verdict)).toEqual(['holds', 'does not hold']);

  expect(await run('report study --out again')).toMatchObject({ exitCode: 0 });
  expect(csv('again/claims.csv')).toEqual(csv('study/claims.csv'));
  expect(readFileSync(join(cwd, 'again/report.html'), 'utf8')).toContain('Runs were added until');
  expect((await run('compare study again')).stdout).toContain('No figure moved in 4 pairs of exact runs');
});

it('makes only the runs that --where names, and records the flag', async () => {
  await run('reproduce lines.yaml --where topology=line-1 --out some');
  expect(csv('some/runs.csv').map(({ run }) => run)).toEqual(['01-line-1-r1']);
  const { commands } = JSON.parse(readFileSync(join(cwd, 'some/sweep.json'), 'utf8'));
  expect(commands).toEqual([expect.stringContaining('--where topology=line-1')]);
});

it.each([
  ['--until-decided --shard 1/2', 2, /Leave out --shard/],
  ['--until-decided --max-repetitions 20', 2, /choose one of 3, 6, 12, 30/],
  ['--max-repetitions 12', 2, /limits --until-decided/],
  ['--sbatch=--time=5', 2, /Add --slurm/],
  ['--slurm --backend netns', 2, /Leave out --backend netns or --slurm/],
  ['--slurm', 3, /Slurm's commands are not installed here/],
  ['--no-runs', 0, /^$/],
])('%s starts nothing, and makes no folder', async (flags, exitCode, message) => {
  // With no program on its path, it cannot reach a cluster that this machine may belong to.
  const outcome = await run(`reproduce lines.yaml ${flags} --out refused`, { PATH: cwd });
  expect(outcome).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
  expect(existsSync(join(cwd, 'refused'))).toBe(false);
});

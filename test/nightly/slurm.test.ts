import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { ibctl } from '../ibctl.js';
import { startSlurm } from './one-node-slurm.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const [root, cwd] = ['ibctl-slurm-', 'ibctl-shared-'].map((prefix) => mkdtempSync(join(tmpdir(), prefix)));
const read = (path) => readFileSync(join(cwd, path), 'utf8');
const has = (path) => existsSync(join(cwd, path));
const until = (condition) => vi.waitUntil(condition, { timeout: 180_000, interval: 100 });

let slurm: Awaited<ReturnType<typeof startSlurm>>;
const run = (line) => slurm.login([process.execPath, MAIN, ...line.split(' ')], cwd);
const queue = async () => (await slurm.login(['squeue', '--array', '--noheader', '--format=%i'])).stdout;

beforeAll(async () => {
  mkdirSync(join(cwd, 'unshared'));
  // Four runs are one more than an array of this cluster may have tasks.
  writeFileSync(join(cwd, 'small.yaml'), 'scheme: dhcp43\nrepetitions: 2\nmatrix: {topology: [line-1, line-2]}\n');
  slurm = await startSlurm(root, join(cwd, 'unshared'));
  expect(await ibctl(['sweep', 'run', 'small.yaml', '--out', 'local'], { cwd })).toMatchObject({ exitCode: 0 });
});

afterAll(async () => {
  await slurm?.stop();
  for (const folder of [root, cwd]) rmSync(folder, { recursive: true, force: true });
});

it('gives the table of a local sweep, though a job and then the command itself are killed', async () => {
  const out = "it's-100%j";
  const first = run(`sweep run small.yaml --slurm --jobs 1 --out ${out}`);
  // The first task has two runs, of which this is the second.
  await until(() => has(`${out}/02-line-2-r2/logs`));
  const finished = read(`${out}/01-line-1-r1/result.json`);
  const task = (await queue()).split('\n').find((id) => id.endsWith('_0'));
  await slurm.login(['scancel', '--signal=KILL', '--full', task]);
  await slurm.login(['scontrol', 'hold', task.replace(/0$/, '2')]);
  first.kill('SIGKILL');
  await first;
  expect(has(`${out}/02-line-2-r2/result.json`)).toBe(false);

  expect(await run(`sweep run small.yaml --out ${out}`)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('Slurm jobs are still writing this folder'),
  });
  const second = run(`sweep run small.yaml --slurm --out ${out}`);
  let said = '';
  second.stderr.on('data', (text) => {
    said += text;
  });
  await until(() => said.includes('Waiting for the jobs that an earlier command submitted'));
  await slurm.login(['scontrol', 'release', task.replace(/0$/, '2')]);
  expect(await second).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('an array of 1.') });
  expect(read(`${out}/01-line-1-r1/result.json`)).toBe(finished);
  expect(read(`${out}/runs.csv`)).toBe(read('local/runs.csv'));
  expect(read(`${out}/report.html`)).toContain('<svg');
});

it('submits a lost run again by itself, and cancels its jobs at Ctrl-C', async () => {
  const command = run('sweep run small.yaml --slurm --jobs 1 --out lost');
  let said = '';
  command.stderr.on('data', (text) => {
    said += text;
  });
  await until(() => said.includes('Submitted job'));
  await slurm.login(['scancel', /Submitted job (\d+)/.exec(said)[1]]);
  await until(() => /have ended, and left \d of their runs.*Submitted job/s.test(said));
  command.kill('SIGINT');
  expect(await command).toMatchObject({ exitCode: 130, stderr: expect.stringContaining('still to make') });
  await until(async () => (await queue()) === '');
  expect(has('lost/02-line-2-r2/result.json')).toBe(false);
});

it.each([
  ['--out unshared/sweep', /nodes cannot see or write this folder/],
  ['--out refused --sbatch=--partition=none', /Slurm refused the job: .*nvalid partition/],
])('with %s submits no array', async (flags, message) => {
  const { exitCode, stderr } = await run(`sweep run small.yaml --slurm ${flags}`);
  expect({ exitCode, stderr }).toEqual({ exitCode: 2, stderr: expect.stringMatching(message) });
  expect(stderr).not.toContain('Submitted');
});

it('says so when the cluster is down, and makes no folder', async () => {
  await slurm.login(['scontrol', 'shutdown']);
  await until(async () => (await slurm.login(['scontrol', 'ping'])).stdout.includes('DOWN'));
  expect(await run('sweep run small.yaml --slurm --out down')).toMatchObject({
    exitCode: 3,
    stderr: expect.stringContaining('no cluster answers'),
  });
  expect(has('down')).toBe(false);
});

import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { ibctl } from '../ibctl.js';

const NIGHTLY = fileURLToPath(new URL('../../scripts/nightly', import.meta.url));
const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const SWEEP = 'slowdown: 1\nrepetitions: 2\nmatrix:\n  topology: [line-2, ring-3]\n';
const PAPER = `title: A small study
quick: {only: [topology: line-2]}
figures:
  - {id: tables, title: Tables, kind: bars, metric: fto.mean, x: topology, yTitle: Entries, series: [name: HHC]}
claims:
  - id: ring-fuller
    statement: A ring needs more rules than a line.
    source: Table 2
    less: {metric: fto.mean, where: {topology: line-2}, than: {where: {topology: ring-3}}}
`;

const cwd = mkdtempSync(join(tmpdir(), 'ibctl-sweep-'));
afterAll(() => rmSync(cwd, { recursive: true, force: true }));
const run = (line) => ibctl(line.split(' '), { cwd });
const nightly = (line) => execa(NIGHTLY, line.split(' '), { cwd, reject: false });
const read = (path) => readFileSync(join(cwd, path), 'utf8');
const write = (path, text) => writeFileSync(join(cwd, path), text);
const csv = (path) => parse(read(path), { columns: true });
const appears = (path) => vi.waitUntil(() => existsSync(join(cwd, path)), { timeout: 60_000, interval: 20 });
/** Rule counts do not depend on the host's load, but a verdict on them would, so the tests take the host for quiet. */
function asOnAQuietHost(folder) {
  for (const file of readdirSync(join(cwd, folder), { recursive: true }).filter((path) => path.endsWith('result.json')))
    write(join(folder, file), read(join(folder, file)).replace('"hostBound": true', '"hostBound": false'));
}
write('small.yaml', SWEEP);
write('small.paper.yaml', PAPER);

describe('one sweep, from its first run to its comparison', () => {
  it('survives kill -9, without losing or repeating a finished run', async () => {
    const command = 'sweep run small.yaml --shard 1/2 --out night/shard-1';
    const killed = run(command);
    await appears('night/shard-1/sweep.json');
    expect(await run(command)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('another ibctl') });
    await appears('night/shard-1/02-ring-3-r1/logs');
    killed.kill('SIGKILL');
    await killed;
    const first = read('night/shard-1/01-line-2-r1/result.json');
    expect(existsSync(join(cwd, 'night/shard-1/02-ring-3-r1/result.json'))).toBe(false);

    expect(await run(`${command} --set timeout=50s`)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('must not mix'),
    });
    expect(await run(command)).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('1 of 2 are finished') });
    expect(read('night/shard-1/01-line-2-r1/result.json')).toBe(first);
    expect(csv('night/shard-1/runs.csv')).toMatchObject(
      Array(2).fill({ status: 'passed', slowdown: '1', hostBound: expect.stringMatching(/^(true|false)$/) }),
    );
  });

  it('merges shards as the nightly workflow does, and fails while one is missing', async () => {
    expect(await nightly('merge night')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('2 more are planned'),
    });
    expect(await nightly('shard 2/2 night small.yaml')).toMatchObject({ exitCode: 0 });
    asOnAQuietHost('night');
    expect(await nightly('merge night night/merged')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/4 passed.*\| ring-3 .*no regression beyond noise/s),
    });
    const times = csv('night/merged/summary.csv').filter(({ metric }) => metric === 'gbctMs');
    expect(times.map(({ topology, n }) => `${topology} ${n}`)).toEqual(['line-2 2', 'ring-3 2']);
    expect(read('night/merged/report.html')).toContain('<svg');
  });

  it('judges a study from the same runs, and exports it without the paths of this machine', async () => {
    for (const shard of ['shard-1', 'shard-2'])
      cpSync(join(cwd, 'night', shard), join(cwd, 'study'), { recursive: true });
    asOnAQuietHost('study');
    const { exitCode, stdout, stderr } = await run('reproduce small.yaml --out study');
    expect({ exitCode, stderr }).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('4 of 4 are finished') });
    expect(stdout).toMatch(/holds +A ring needs more rules/);

    expect(await run('sweep export study --out reference')).toMatchObject({ exitCode: 0 });
    expect(read('reference/README.md')).toMatch(/ibctl reproduce small.yaml.*figures\/tables.svg.*cores/s);
    const files = readdirSync(join(cwd, 'reference'), { recursive: true }).filter((path) => path.includes('.'));
    expect(files.filter((path) => read(join('reference', path)).includes(cwd))).toEqual([]);
  });

  it('carries on past a failed run, which a comparison then counts', async () => {
    write('strict.yaml', `${SWEEP}expect: {fto.max: {max: 1}}\n`);
    expect(await run('sweep run strict.yaml --repetitions 1 --out strict')).toMatchObject({ exitCode: 1 });
    expect(csv('strict/runs.csv').map(({ status }) => status)).toEqual(['failed', 'failed']);
    expect(read('strict/junit.xml')).toContain('failures="2"');
    asOnAQuietHost('strict');
    expect(await run('compare reference strict')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringMatching(/New failure: topology=line-2.*Too few repetitions/s),
    });
  });
});

it('names a full disk, and resumes once there is room', async () => {
  write('tiny.yaml', 'topology: line-2\nslowdown: 1\n');
  const sweep = `"${process.execPath}" "${MAIN}" sweep run tiny.yaml --out disk/sweep`;
  const script = `mkdir disk && mount -t tmpfs -o size=16k tmpfs disk && { ${sweep}; echo "exit $?"; mount -o remount,size=8m disk; ${sweep}; }`;
  expect(await execa('unshare', ['--mount', 'sh', '-c', script], { cwd, reject: false })).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/exit 3.*1 passed/s),
    stderr: expect.stringMatching(/^error: .*the disk is full/m),
  });
});

it('starts nothing if a single case is wrong', async () => {
  write('wrong.yaml', SWEEP.replace('ring-3', 'rnig-3'));
  expect(await run('sweep run wrong.yaml --out wrong')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('wrong.yaml:4'),
  });
  expect(existsSync(join(cwd, 'wrong'))).toBe(false);
});

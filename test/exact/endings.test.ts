import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { execa } from 'execa';
import { afterAll, describe, expect, test } from 'vitest';
import { packageRoot } from '../../orchestrator/installation.js';
import { ibctl } from '../ibctl.js';
import { familyOf, survivorsOf } from '../processes.js';
import { exactFolder } from './exact-folder.js';

const { cwd, at, run, result, remove } = exactFolder();
afterAll(remove);

const LINE = { topology: 'line-1', scheme: 'dhcp43', seed: 1 };
const controlledBy = (...command) => ({ topology: 'line-1', scheme: 'external', options: { controller: { command } } });

describe('a program that spins ends the run with exit 1, its node and its name', () => {
  const IMPATIENT = { IBCTL_SPIN_SECONDS: '8' };

  test("in a user's controller, though it reads the clock", async () => {
    // Reading the clock lets lab time creep on, so a fast host would reach the usual timeouts first.
    const patient = ['--set', 'timeout=3600s', '--set', 'options.controller.startTimeout=3000s'];
    const { exitCode } = await run(controlledBy('perl', '-e', '1 while time'), 'perl', patient, IMPATIENT);
    expect(exitCode).toBe(1);
    expect(result('perl')).toMatchObject({
      status: 'failed',
      reason: expect.stringMatching(/^C1: the program "perl"/),
    });
  });

  test("in a scheme's plan", async () => {
    const starter = readFileSync(`${packageRoot}/schemes/starter/scheme.ts`, 'utf8');
    writeFileSync(at('endless.ts'), starter.replace('const plan = new Plan();', 'while (view.switches.length > 0);$&'));
    expect((await run({ ...LINE, scheme: './endless.ts' }, 'endless', [], IMPATIENT)).exitCode).toBe(1);
    expect(result('endless').reason).toMatch(/^C1: .* runs the scheme starter .* has computed for 8 s/);
  });
});

test('a guest that runs out of memory is exit 3, and no failure of the scheme', async () => {
  const { exitCode, stderr } = await run(controlledBy('sh', '-c', 'cat /dev/zero >/dev/shm/all'), 'memory');
  expect(exitCode, stderr).toBe(3);
  expect(stderr).toContain('ran out of memory');
  expect(result('memory').status).toBe('error');
});

describe('in the middle of a long run', () => {
  async function ended(out, end) {
    const TMPDIR = at(`${out}-scratch`);
    mkdirSync(TMPDIR);
    const running = run({ ...LINE, timeout: '600min', events: [{ wait: '500min' }] }, out, [], { TMPDIR });
    for await (const line of running.iterable({ from: 'stderr' })) {
      if (!line.includes('wait')) continue;
      const family = familyOf(running.pid);
      end(running, family);
      const outcome = await running;
      await expect.poll(() => [...survivorsOf(family), ...readdirSync(TMPDIR)], { timeout: 20_000 }).toEqual([]);
      return outcome;
    }
  }

  test('Ctrl-C exits 130 with the figures of the bootstrap', async () => {
    expect((await ended('stopped', (running) => running.kill('SIGINT'))).exitCode).toBe(130);
    expect(result('stopped')).toMatchObject({ status: 'interrupted', metrics: { gbctMs: expect.any(Number) } });
  });

  test('kill -9 leaves no process, no scratch file and no result', async () => {
    expect((await ended('killed', (running) => running.kill('SIGKILL'))).signal).toBe('SIGKILL');
    expect(existsSync(at('killed/result.json'))).toBe(false);
  });

  test('a kernel that dies is exit 3', async () => {
    const kill = (_, family) => process.kill(family.find(({ name }) => name === 'linux').pid, 'SIGKILL');
    expect(await ended('dead', kill)).toMatchObject({ exitCode: 3, stderr: expect.stringContaining('kernel ended') });
    expect(result('dead')).toMatchObject({ status: 'error', metrics: { gbctMs: expect.any(Number) } });
  });
});

test('a full disk is exit 3, and is named', async () => {
  mkdirSync(at('small'));
  const script = 'mount -t tmpfs -o size=16k small small && exec "$@"';
  const command = [
    process.execPath,
    `${packageRoot}/dist/cli/main.js`,
    'scenario',
    'run',
    'line-4',
    '--out',
    'small/run',
  ];
  const { exitCode, all } = await execa('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], {
    cwd,
    reject: false,
    all: true,
  });
  expect(exitCode, all).toBe(3);
  expect(all).toContain('the disk is full');
});

test.for([
  [['--backend', 'netns', '--set', 'datapath=kernel'], '"datapath: kernel" needs the uml backend'],
  [['--backend', 'docker', '--set', 'cpu.systemCall=2us'], '"cpu" needs the uml backend'],
  [['--set', 'slowdown=2', '--set', 'datapath=kernel'], 'Remove one of the two'],
  [['--backend', 'uml', '--set', 'slowdown=2'], 'Add --set slowdown=auto'],
  [['--set', 'cpu.systemCall=2'], 'with its unit'],
])('%j exits 2 and starts nothing', async ([flags, message]) => {
  const outcome = await ibctl(['scenario', 'run', 'line-4', '--out', 'refused', ...flags], { cwd });
  expect(outcome).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(at('refused'))).toBe(false);
});

test('without its kernel uml is exit 3 with the mend, and doctor chooses another backend', async () => {
  const env = { IBCTL_CACHE: at('empty') };
  expect(await run(LINE, 'no-kernel', [], env)).toMatchObject({
    exitCode: 3,
    stderr: expect.stringContaining('ibctl kernel build'),
  });
  const chosen = async (env) => JSON.parse((await ibctl(['doctor', '--json'], { env })).stdout).chosen;
  expect([await chosen({}), await chosen(env)]).toEqual(['uml', 'netns']);
});

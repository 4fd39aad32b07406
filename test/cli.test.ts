import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { ibctl } from './ibctl.js';
import { familyOf, hostNetwork, survivorsOf } from './processes.js';

let cwd: string;
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), 'ibctl-cli-'));
});
afterEach(() => rmSync(cwd, { recursive: true }));

const run = (...args) => ibctl(['scenario', 'run', ...args], { cwd });
/** For tests that ask nothing of the times. */
const IN_REAL_TIME = ['--set', 'slowdown=1'];
const savedResult = (folder) => JSON.parse(readFileSync(join(cwd, folder, 'result.json'), 'utf8'));

describe('bad input exits 2 and starts nothing', () => {
  test.each([
    [['scenario', 'rnu'], 'Did you mean run?'],
    [['scenario', 'run'], "missing required argument 'file'"],
    [['scenario', 'run', 'line-4', '--backend', 'podman'], 'Choose from uml, netns, docker'],
    [['scenario', 'run', 'lien-4'], 'Did you mean "line-4"?'],
    [['scenario', 'run', 'line-4', '--json', '--set', 'leader=C3'], 'unknown controller "C3"'],
    [['scenario', 'run', 'typo.yaml'], 'typo.yaml:2: unknown key "controlers". Did you mean "controllers"?'],
    [['lab', 'up', 'line-4', '--name', '../up'], 'cannot name a lab'],
  ])('%j', async (args, message) => {
    writeFileSync(join(cwd, 'typo.yaml'), 'topology: ring-4\ncontrolers: 3\n');
    expect(await ibctl(args, { cwd })).toMatchObject({
      exitCode: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
    expect(readdirSync(cwd)).toEqual(['typo.yaml']);
  });

  test('an earlier result is never overwritten', async () => {
    mkdirSync(join(cwd, 'out'));
    writeFileSync(join(cwd, 'out/result.json'), '"earlier"');
    expect((await run('line-4', '--out', 'out')).exitCode).toBe(2);
    expect(savedResult('out')).toBe('earlier');
  });
});

test('help, list, schema and validate exit 0', async () => {
  const [help, list, schema, validate] = await Promise.all(
    [['--help'], ['list', '--json'], ['schema'], ['validate', 'Ring-16.yaml', '--json', '--set', 'seed=3']].map(
      (args) => ibctl(['scenario', ...args], { cwd }),
    ),
  );
  expect([help, list, schema, validate].map(({ exitCode }) => exitCode)).toEqual([0, 0, 0, 0]);
  expect(JSON.parse(list.stdout).map(({ name }) => name)).toContain('ring-16');
  expect(JSON.parse(schema.stdout).required).toEqual(['topology']);
  expect(JSON.parse(validate.stdout)).toMatchObject({ controllers: ['S1', 'S6', 'S11'], seed: 3 });
});

test('a run that passes exits 0, with the JSON alone on standard output', async () => {
  const { exitCode, stdout, stderr } = await run('line-4', ...IN_REAL_TIME, '--json', '--pcap');
  expect(exitCode, stderr).toBe(0);
  const [folder] = readdirSync(join(cwd, 'results'));
  expect(JSON.parse(stdout)).toEqual(savedResult(`results/${folder}`));
  expect(readdirSync(join(cwd, 'results', folder))).toEqual(
    expect.arrayContaining(['switches.csv', 'events.jsonl', 'flows', 'logs', 'pcap']),
  );
  expect(stderr).toContain('Bootstrapping');
  expect(stderr).not.toContain('\u001b');
});

test('a missed expectation exits 1, and the figures are still shown', async () => {
  const { exitCode, stdout } = await run('line-4', ...IN_REAL_TIME, '--set', 'expect.gbctMs.max=0', '--out', 'out');
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/line-4 failed.*gbctMs.*Global bootstrapping.*ibctl report out/s);
});

test('a run that does not converge exits 1 and names the stuck switches', async () => {
  const { exitCode, stdout } = await run('line-4', '--set', 'timeout=20ms', '--out', 'out');
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/did not converge.*S4/s);
  expect(savedResult('out')).toMatchObject({ status: 'failed', metrics: { gbctMs: null } });
});

test('a machine that cannot run it exits 3', async () => {
  const env = { DOCKER_HOST: `unix://${cwd}/no-engine.sock` };
  const { exitCode, stderr } = await ibctl(['scenario', 'run', 'line-4', '--backend', 'docker'], { cwd, env });
  expect(exitCode, stderr).toBe(3);
});

describe('nothing is left', () => {
  async function signalledRun(signal) {
    const host = hostNetwork();
    const running = run('line-4', '--backend', 'netns', '--set', 'events=[wait: 1min]', '--out', 'out');
    const names = () => familyOf(running.pid).map(({ name }) => name);
    await expect.poll(names, { timeout: 30_000 }).toEqual(expect.arrayContaining(['ovs-vswitchd', 'etcd']));
    const family = familyOf(running.pid);
    running.kill(signal);
    const outcome = await running;
    await expect.poll(() => survivorsOf(family), { timeout: 10_000 }).toEqual([]);
    expect(hostNetwork()).toEqual(host);
    return outcome;
  }

  test.each(['SIGINT', 'SIGTERM'])('after %s, which exits 130 with a result', async (signal) => {
    expect((await signalledRun(signal)).exitCode).toBe(130);
    expect(savedResult('out').status).toBe('interrupted');
  });

  test('after kill -9', async () => {
    expect((await signalledRun('SIGKILL')).signal).toBe('SIGKILL');
    expect(existsSync(join(cwd, 'out/result.json'))).toBe(false);
  });
});

test('--version is taken after any command', async () => {
  const { stdout: version } = await ibctl(['--version']);
  expect(version).toMatch(/^\d+\.\d+/);
  expect(await ibctl(['scenario', 'list', '--version'])).toMatchObject({ exitCode: 0, stdout: version });
});

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { ibctl } from '../ibctl.js';
import { familyOf, survivorsOf } from '../processes.js';
import { exactFolder } from './exact-folder.js';

const { cwd, at, read, run, result, remove } = exactFolder();
const lab = (...args) => ibctl(['lab', ...args], { cwd, env: { IBCTL_RUNTIME_DIR: at('run') }, input: '' });
const SCENARIO = { topology: 'line-2', controllers: ['S1'], scheme: 'hhc', hosts: ['S1', 'S2'], seed: 1 };

async function json(...args) {
  const { exitCode, stdout, stderr } = await lab(...args, '--json');
  expect(exitCode, stderr).toBe(0);
  return JSON.parse(stdout);
}

async function rules(name) {
  const { stdout, stderr } = await lab(
    'exec',
    name,
    'ovs-ofctl',
    '-O',
    'OpenFlow13',
    '--no-stats',
    'dump-flows',
    'br0',
  );
  expect(stderr).toBe('');
  return stdout.split('\n');
}

/** When S2 got its first rules from the controller, from the controllers' start. */
let rulesAtMs = 0;

beforeAll(async () => {
  expect((await run(SCENARIO, 'stored')).exitCode).toBe(0);
  const records = read('stored/events.jsonl').trim().split('\n').map(JSON.parse);
  rulesAtMs = records.find((record) => record.event === 'rules-installed' && record.switch === 'S2').at - records[0].at;
});
afterEach(() => lab('down', '--now'));
afterAll(remove);

test('a stored run stops halfway, shows the same tables a while later, steps on, and ends with the stored figures', async () => {
  const atMs = Math.floor(rulesAtMs) - 15;
  const { clock } = await json('up', 'stored', '--at', `${atMs}ms`, '--out', 'replay');
  expect(clock).toMatchObject({ atMs: expect.closeTo(atMs, 1), exact: true, isOver: false });

  // These looks take more than the 15 ms after which the table would change.
  const before = await rules('S2');
  await sleep(1000);
  expect(await json('trace', 'S1', 'C1')).toMatchObject({ frame: 'OpenFlow segment', outcome: 'delivered' });
  expect(await rules('S2')).toEqual(before);
  expect((await json('status')).clock).toEqual(clock);

  const stepped = await json('step', '16ms');
  expect(stepped.clock).toMatchObject({ atMs: expect.closeTo(atMs + 16, 1), exact: true });
  expect((await rules('S2')).length).toBeGreaterThan(before.length);
  const soFar = read('replay/events.jsonl');
  expect(soFar).toMatch(/"rules-installed","switch":"S2"/);
  expect(read('stored/events.jsonl').startsWith(soFar)).toBe(true);

  expect(await lab('down')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('The same as the stored run'),
  });
  expect(result('replay').metrics).toEqual(result('stored').metrics);
});

test('a lab that is changed says so, keeps the change, and gives a result that is not exact', async () => {
  await json('up', 'stored.yaml', '--at', '100ms', '--out', 'changed');
  await rules('S1');
  expect(await lab('exec', 'S9', 'true')).toMatchObject({ exitCode: 2 });
  expect(await lab('inject', 'link-down', 'S1', 'S9')).toMatchObject({ exitCode: 2 });
  expect((await json('status')).clock).toMatchObject({ exact: true });

  expect(await lab('exec', 'S1', 'sh', '-c', 'echo kept >/run/mark; exit 7')).toMatchObject({
    exitCode: 7,
    stderr: expect.stringContaining('Changed by "lab exec S1 sh"'),
  });
  expect(await json('step', '8s')).toMatchObject({
    network: { converged: true },
    clock: { exact: false, isOver: true },
  });
  expect((await lab('exec', 'S1', 'cat', '/run/mark')).stdout).toBe('kept');

  expect(await lab('exec', 'H1', 'busybox', 'ping', '-c', '1', 'H2')).toMatchObject({ exitCode: 0 });
  const { hops, way, outcome } = await json('trace', 'H1', 'H2');
  expect([outcome, ...way.map((hop) => hops[hop].switch)]).toEqual(['delivered', 'S1', 'S2']);
  expect(await json('inject', 'link-silent', 'S1', 'S2')).toMatchObject({ cutOff: ['S2'] });
  expect(await lab('trace', 'S2', 'C1')).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining('that link is silent'),
  });

  const { environment, notes, scenario } = await json('down');
  expect(environment.exact).toBeUndefined();
  expect(notes.at(-1)).toContain('changed by "lab exec S1 sh"');
  expect(scenario.events).toEqual([{ 'link-silent': ['S1', 'S2'] }]);
  expect(await lab('up', 'changed', '--at', '1ms')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('cannot be repeated exactly'),
  });
});

test('--keep leaves a failed lab standing, and nothing outlives its killed keeper', async () => {
  const up = await lab('up', 'stored.yaml', '--set', 'timeout=200ms', '--backend', 'uml', '--keep', '--out', 'kept');
  expect(up).toMatchObject({ exitCode: 1, stdout: expect.stringContaining('Failed: The network did not converge') });
  expect((await rules('S2')).join()).toContain('cookie=0xb0');
  // The controller has not been told of the deadline.
  const { network, pid } = await json('step', '3s');
  expect(network.converged).toBe(true);
  const family = familyOf(pid);
  expect(family.map(({ name }) => name)).toContain('linux');
  process.kill(pid, 'SIGKILL');
  await expect.poll(() => survivorsOf(family), { timeout: 15_000 }).toEqual([]);
});

test('a time past the end of a scenario is refused, and leaves no folder', async () => {
  const { exitCode, stderr } = await lab('up', 'stored.yaml', '--set', 'timeout=50ms', '--at', '1min', '--out', 'late');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('past the end of this run')]);
  expect(existsSync(at('late'))).toBe(false);
});

test.each([
  ['past the end', '1h', () => {}],
  ['with its unit', '12', () => {}],
  [
    'not made on the uml backend',
    '1ms',
    ({ environment }) => Object.assign(environment, { backend: 'netns', exact: undefined }),
  ],
  ['was interrupted', '1ms', (stored) => Object.assign(stored, { status: 'interrupted' })],
  ['software has changed: etcd', '1ms', ({ environment }) => Object.assign(environment.exact.software, { etcd: '0' })],
])('a replay is refused before it starts: %s', async (words, time, edit) => {
  const original = readFileSync(at('stored/result.json'));
  const stored = result('stored');
  edit(stored);
  writeFileSync(at('stored/result.json'), JSON.stringify(stored));
  const { exitCode, stderr } = await lab('up', 'stored', '--at', time);
  writeFileSync(at('stored/result.json'), original);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^error: .*${words}`))]);
});

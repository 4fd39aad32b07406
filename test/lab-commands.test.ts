import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ibctl } from './ibctl.js';
import { familyOf, survivorsOf } from './processes.js';

const cwd = mkdtempSync(join(tmpdir(), 'ibctl-lab-'));
const env = { IBCTL_RUNTIME_DIR: join(cwd, 'run'), DOCKER_HOST: `unix://${cwd}/no-engine.sock` };

const REAL_TIME = ['--set', 'slowdown=1'];
const lab = (...args) => ibctl(['lab', ...args, ...(args[0] === 'up' ? REAL_TIME : [])], { cwd, env });
const inRing = (command, ...args) => lab(command, '--name', 'Ring', ...args);

async function json(command) {
  const { exitCode, stdout, stderr } = await command;
  expect(exitCode, stderr).toBe(0);
  return JSON.parse(stdout);
}

const labs = () => json(lab('list', '--json'));
const allGone = (family) => expect.poll(() => survivorsOf(family), { timeout: 15_000 }).toEqual([]);

afterAll(async () => {
  for (const { name } of await labs()) await lab('down', '--name', name);
  rmSync(cwd, { recursive: true });
});

describe('two labs side by side', () => {
  let ring: { pid: number; directory: string };
  let line: { pid: number; name: string };

  beforeAll(async () => {
    [ring, line] = await Promise.all([
      json(lab('up', 'ring-16', '--name', 'ring', '--set', 'topology=ring-4', '--set', 'controllers=3', '--json')),
      json(lab('up', 'line-4', '--json')),
    ]);
  });

  test('are listed, and share no network namespace', async () => {
    expect(await labs()).toMatchObject([
      { name: 'line-4', state: 'up' },
      { name: 'ring', state: 'up' },
    ]);
    const [ofRing, ofLine] = [ring, line].map(({ pid }) =>
      familyOf(pid)
        .filter(({ name }) => name === 'ovs-vswitchd')
        .map(({ network }) => network),
    );
    expect(new Set([...ofRing, ...ofLine]).size).toBe(8);
  });

  test('must be told apart by name', async () => {
    expect(await lab('status')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('line-4, ring') });
    expect(await inRing('up', 'line-4')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('up already') });
  });

  test('ovs-vsctl show lists three connected controllers', async () => {
    // OVS copies the state of its connections into the database every five seconds.
    const connected = async () =>
      (await inRing('exec', 's4', '--', 'ovs-vsctl', 'show')).stdout.match(/is_connected: true/g);
    await expect.poll(connected, { timeout: 15_000 }).toHaveLength(3);
  });

  test('exec passes input, both outputs and the exit code through', async () => {
    const input = 'é$(x)\0'.repeat(100_000);
    const command = ['sh', '-c', 'cat; echo "$1" >&2; exit 7', 'sh', 'a  "b" $c'];
    const { exitCode, stdout, stderr } = await ibctl(['lab', 'exec', '--name', 'ring', 'c2', '--', ...command], {
      env,
      input,
    });
    expect({ exitCode, stderr, intact: stdout === input }).toEqual({ exitCode: 7, stderr: 'a  "b" $c', intact: true });
  });

  test.each(['SIGINT', 'SIGKILL'])('exec stops its command at %s', async (signal) => {
    const client = inRing('exec', 'S1', '--', 'sh', '-c', 'echo started; exec tail -f /dev/null');
    await once(client.stdout, 'data');
    const command = () => familyOf(ring.pid).filter(({ name }) => name === 'tail');
    await expect.poll(command).toHaveLength(1);
    client.kill(signal);
    expect((await client).exitCode).toBe(signal === 'SIGINT' ? 130 : undefined);
    await expect.poll(command, { timeout: 10_000 }).toEqual([]);
  });

  test('inject measures an event, and refuses one that makes no sense by then', async () => {
    const event = await json(inRing('inject', 'link-down', 's3', 's4', '--json'));
    expect(event).toMatchObject({
      kind: 'link-down',
      target: 'S3-S4',
      sessionsDropped: 0,
      settledMs: expect.any(Number),
    });
    expect(await inRing('inject', 'link-down: [S4, S3]')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('already down'),
    });
    expect((await inRing('status')).stdout).toMatch(/Links down +S3-S4/);
  });

  test('an injected switch is bootstrapped and can be entered', async () => {
    expect((await inRing('exec', 'S5', '--', 'true')).exitCode).toBe(2);
    expect((await json(inRing('inject', 'add-switch', 'S5', 'S3', 'S4', '--json'))).textMs).toBeGreaterThan(0);
    expect((await inRing('exec', 'S5', '--', 'ip', 'address', 'show', 'br0')).stdout).toMatch(/inet \d/);
  });

  test('a lab whose process is killed leaves nothing, and the other stands', async () => {
    const family = familyOf(line.pid);
    process.kill(line.pid, 'SIGKILL');
    await allGone(family);
    // Without a name this could be meant for either lab.
    expect(await lab('down')).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('line-4 was killed') });
    expect(await labs()).toMatchObject([{ name: 'ring', network: { converged: true } }]);
    expect(readdirSync(env.IBCTL_RUNTIME_DIR)).toEqual(['ring.sock']);
  });

  test('down writes a result whose scenario replays the injected events', async () => {
    const family = familyOf(ring.pid);
    const result = await json(lab('down', '--json'));
    expect(result).toMatchObject({
      status: 'passed',
      events: [{ kind: 'link-down' }, { kind: 'add-switch' }],
      scenario: { events: [{ 'link-down': ['S3', 'S4'] }, { 'add-switch': { name: 'S5' } }] },
    });
    expect(JSON.parse(readFileSync(join(ring.directory, 'result.json'), 'utf8'))).toEqual(result);
    await allGone(family);
    expect((await lab('down')).exitCode).toBe(2);
  });
});

test.each(['SIGINT', 'SIGKILL'])('%s during lab up takes the lab down', async (signal) => {
  const starting = lab('up', 'line-4', '--set', 'events=[wait: 1min]', '--out', signal);
  await expect.poll(() => familyOf(starting.pid).map(({ name }) => name), { timeout: 30_000 }).toContain('etcd');
  const family = familyOf(starting.pid);
  starting.kill(signal);
  expect((await starting).exitCode).toBe(signal === 'SIGINT' ? 130 : undefined);
  await allGone(family);
  expect(JSON.parse(readFileSync(join(cwd, signal, 'result.json'), 'utf8')).status).toBe('interrupted');
  expect(readdirSync(env.IBCTL_RUNTIME_DIR)).toEqual([]);
});

test('with --keep, a lab that does not converge exits 1 and stays, to be traced but not stepped', async () => {
  expect((await lab('up', 'line-4', '--set', 'timeout=20ms', '--keep')).exitCode).toBe(1);
  expect((await json(lab('status', '--json'))).failure).toContain('did not converge');
  const { hops } = JSON.parse((await lab('trace', 'S4', 'C1', '--frame', 'dhcp', '--json')).stdout);
  expect(hops.slice(0, 2)).toMatchObject([
    { switch: 'S4', inPort: 'LOCAL' },
    { switch: 'S3', inPort: 2 },
  ]);
  expect((await lab('step', '1ms')).exitCode).toBe(2);
  expect((await lab('down')).exitCode).toBe(1);
});

test('a lab that does not converge exits 1 and does not stay', async () => {
  expect((await lab('up', 'line-4', '--set', 'timeout=20ms')).exitCode).toBe(1);
  expect(await labs()).toEqual([]);
});

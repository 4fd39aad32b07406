import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Docker from 'dockerode';
import { execa } from 'execa';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ensureImages } from '../orchestrator/lab/backends/docker/images.js';
import { labelsFor } from '../orchestrator/lab/backends/docker/orphans.js';
import { removeOrphans } from '../orchestrator/lab/backends/remove-orphans.js';
import { useDockerEngine } from './docker-engine.js';
import { ibctl } from './ibctl.js';

const PATIENCE = { timeout: 60_000, interval: 200 };
const SMALLEST = ['--set', 'topology=line-2', '--set', 'controllers=1'];

useDockerEngine();
const folder = mkdtempSync(join(tmpdir(), 'ibctl-docker-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (name, args, env = {}) =>
  ibctl(['scenario', 'run', 'line-4', '--out', join(folder, name), '--json', '--set', 'slowdown=1', ...args], { env });
const containersOf = ({ pid }) =>
  new Docker().listContainers({ all: true, filters: { label: [`ibctl.owner.pid=${pid}`] } });

/** A run that waits, once its patch panel, two switches and controller are running. */
async function waitingRun(name) {
  const command = run(name, ['--backend', 'docker', ...SMALLEST, '--set', 'events=[{wait: 100s}]']);
  onTestFinished(() => void command.kill('SIGKILL'));
  const running = async () => (await containersOf(command)).filter(({ State }) => State === 'running');
  await expect.poll(running, PATIENCE).toHaveLength(4);
  return { command };
}

/** An SSH server on loopback, and an `ssh` for PATH that knows it and holds a key to it. */
async function sshServer() {
  const home = mkdtempSync(join(folder, 'ssh-'));
  const file = (name) => join(home, name);
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  for (const key of ['host', 'user']) await execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file(key)]);

  const settings = [
    `HostKey ${file('host')}`,
    `AuthorizedKeysFile ${file('user.pub')}`,
    'StrictModes no',
    'UsePAM yes',
  ];
  const closed = ['PidFile none', 'AuthenticationMethods publickey'];
  writeFileSync(file('sshd_config'), [`ListenAddress 127.0.0.1:${port}`, ...settings, ...closed].join('\n'));
  mkdirSync('/run/sshd', { recursive: true });
  const sshd = execa('/usr/sbin/sshd', ['-D', '-e', '-f', file('sshd_config')], { reject: false });
  onTestFinished(() => void sshd.kill());
  await once(sshd.stderr, 'data');

  const options = `-F /dev/null -i ${file('user')} -o UserKnownHostsFile=${file('known_hosts')}`;
  writeFileSync(file('ssh'), `#!/bin/sh\nexec /usr/bin/ssh ${options} "$@"\n`, { mode: 0o755 });
  const socket = process.env.DOCKER_HOST?.replace('unix://', '') ?? '';
  return {
    env: { DOCKER_HOST: `ssh://root@127.0.0.1:${port}${socket}`, PATH: `${home}:${process.env.PATH}` },
    trust: () => writeFileSync(file('known_hosts'), `[127.0.0.1]:${port} ${readFileSync(file('host.pub'))}`),
  };
}

test('three replicas bootstrap a ring and lose a link and their leader, and no container stays', async () => {
  const events = '[{link-down: [S2, S3]}, {link-up: [S2, S3]}, {controller-down: leader}]';
  const settings = ['topology=ring-4', 'controllers=[S1, S2, S3]', `events=${events}`];
  const command = run('faults', ['--backend', 'docker', ...settings.flatMap((setting) => ['--set', setting])]);
  const result = JSON.parse((await command).stdout);
  expect(result.reason).toBeUndefined();
  expect(result).toMatchObject({ status: 'passed', environment: { backend: 'docker' } });
  expect(result.events[0]).toMatchObject({ kind: 'link-down', sessionsDropped: 0, outageMs: expect.any(Number) });
  expect(result.events[2].leaderFailoverMs).toBeGreaterThan(0);
  expect(await containersOf(command)).toEqual([]);
});

test('containers have no network, no mounts and few capabilities, and Ctrl-C removes them', async () => {
  const { command } = await waitingRun('interrupted');
  for (const { Id, Labels } of await containersOf(command)) {
    const { HostConfig, Mounts } = await new Docker().getContainer(Id).inspect();
    expect(Mounts).toEqual([]);
    expect(HostConfig).toMatchObject({ NetworkMode: 'none', Privileged: false, CapDrop: ['ALL'] });
    expect(HostConfig.CapAdd.join()).not.toContain('SYS_');
    expect(HostConfig.PidMode).toBe(Labels['ibctl.role'] === 'patch-panel' ? 'host' : '');
  }
  command.kill('SIGINT');
  expect((await command).exitCode).toBe(130);
  expect(await containersOf(command)).toEqual([]);
});

test("orphans are removed, a living lab's containers and other people's are not, and kill -9 leaves none", async () => {
  const { command } = await waitingRun('killed');
  const docker = new Docker();
  const { controller: Image } = await ensureImages(docker);
  const create = (Labels) => docker.createContainer({ Image, Cmd: ['true'], Labels, NetworkDisabled: true });
  const [orphan, foreign] = await Promise.all([create(labelsFor('dead', 'switch')), create({})]);
  onTestFinished(() => foreign.remove());

  expect(await removeOrphans()).toBe(1);
  await expect(orphan.inspect()).rejects.toMatchObject({ statusCode: 404 });
  await expect(foreign.inspect()).resolves.toMatchObject({ Id: foreign.id });
  expect(await containersOf(command)).toHaveLength(4);

  command.kill('SIGKILL');
  await expect.poll(() => containersOf(command), PATIENCE).toEqual([]);
});

/** A PATH on which root may not create namespaces. */
function confined(path) {
  writeFileSync(join(folder, 'unshare'), '#!/bin/sh\necho Operation not permitted >&2\nexit 1\n', { mode: 0o755 });
  return `${folder}:${path}`;
}

test('where netns cannot run, Docker is chosen, and is reached over SSH once its host key is known', async () => {
  const { env, trust } = await sshServer();
  const refused = await run('unknown-host', ['--backend', 'docker'], env);
  expect(refused).toMatchObject({ exitCode: 3, stderr: expect.stringContaining('Host key verification failed') });
  trust();
  const { stdout } = await run('remote', SMALLEST, { ...env, PATH: confined(env.PATH) });
  expect(JSON.parse(stdout)).toMatchObject({ status: 'passed', environment: { backend: 'docker' } });
});

test('with no backend, each way forward is given', async () => {
  const neither = { IBCTL_CACHE: folder, PATH: confined(process.env.PATH), DOCKER_HOST: `unix://${folder}/no.sock` };
  const refused = await run('neither', [], neither);
  expect(refused.exitCode).toBe(3);
  expect(refused.stderr).toMatch(/netns backend.*Mend: .*SYS_ADMIN.*docker backend.*no\.sock.*Mend: start Docker/s);
  expect(await ibctl(['doctor'], { env: neither })).toMatchObject({
    exitCode: 3,
    stdout: expect.stringMatching(
      /mend: ibctl kernel build.*missing +namespaces.*mend: .*missing +engine.*mend: start Docker/s,
    ),
  });
});

import { chmodSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { besideBusyLoops } from '../../bench/runs.js';
import { firstDifference } from '../../orchestrator/run/first-difference.js';
import { ibctl, MAIN } from '../ibctl.js';
import { exactFolder } from './exact-folder.js';

const { cwd, at, run, result, remove } = exactFolder();
afterAll(remove);

const SCENARIO = {
  topology: 'ring-4',
  controllers: 3,
  links: { delay: '1ms', jitter: '0.2ms', loss: '0.5%' },
  seed: 7,
  events: [{ 'link-down': ['S2', 'S3'] }, { 'controller-down': 'leader' }],
};

beforeAll(async () => {
  const { exitCode, stdout } = await run(SCENARIO, 'first', ['--pcap']);
  expect(exitCode, stdout).toBe(0);
});

test('a seed gives the same files beside four busy loops, in another folder and time zone', async () => {
  const folder = 'a second run, with a longer name';
  await besideBusyLoops(4, () => run(SCENARIO, folder, ['--pcap'], { TZ: 'Asia/Tokyo', UNUSED: 'x'.repeat(999) }));
  expect(firstDifference(at('first'), at(folder))).toBeUndefined();
  expect(result(folder).environment).toMatchObject({
    backend: 'uml',
    datapath: 'kernel',
    hostBound: false,
    slowdown: 1,
  });
  expect(result(folder).environment.exact.counts).toEqual(result('first').environment.exact.counts);
});

test('a seed gives the same files on a host with more libraries and other settings', async () => {
  const files = ['ld.so.cache', 'group', 'hosts', 'nsswitch.conf', 'protocols', 'shells', 'ssl/openssl.cnf'];
  const mounts = files.map((file, index) => {
    const longer = Buffer.concat([readFileSync(`/etc/${file}`), Buffer.from('#\n'.repeat(9000))]);
    writeFileSync(at(`longer-${index}`), longer);
    return `mount --bind longer-${index} /etc/${file}`;
  });
  // The mounts show only in the namespace of this one command.
  const elsewhere = ['--map-root-user', '--mount', 'sh', '-ec', `${mounts.join('; ')}; exec "$@"`, 'sh'];
  const verify = [process.execPath, MAIN, 'verify', 'first'];
  const { stdout, stderr } = await execa('unshare', [...elsewhere, ...verify], { cwd, reject: false });
  expect(stdout, stderr).toContain('The same');
});

describe('verify', () => {
  const LINE = { topology: 'line-1', scheme: 'dhcp43', seed: 1 };
  beforeAll(() => run(LINE, 'line'));

  function verifyEdited(name, file, edit) {
    cpSync(at('line'), at(name), { recursive: true });
    writeFileSync(at(name, file), edit(readFileSync(at(name, file), 'utf8')));
    return ibctl(['verify', name, '--out', `${name}-again`], { cwd });
  }

  test('finds that captures change nothing, and that another seed does', async () => {
    await Promise.all([run(LINE, 'captured', ['--pcap']), run({ ...LINE, seed: 2 }, 'other')]);
    expect(firstDifference(at('line'), at('captured'))).toBeUndefined();
    expect(firstDifference(at('line'), at('other'))).toMatchObject({ file: 'events.jsonl' });
  });

  test('exits 1 with the first line that differs', async () => {
    const { exitCode, stdout } = await verifyEdited('edited', 'events.jsonl', (text) => text.replace('\n', '\n{}\n'));
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(/first in events.jsonl, at line 2.\n +stored +\{\}\n +again +\{"/);
  });

  test('exits 3 and names the software that has changed, and the commit to use', async () => {
    const { exitCode, stdout } = await verifyEdited('older', 'result.json', (text) =>
      text
        .replace(/"(etcd|ibctl)": "[0-9a-f]{12}"/g, '"$1": "older"')
        .replace(/"revision": .*,/, '"revision": "abc123",'),
    );
    expect(exitCode).toBe(3);
    expect(stdout).toMatch(/The same.*etcd was older, and is [0-9a-f]{12}.*use ibctl's commit abc123/s);
  });

  test('exits 2 for a run from another backend', async () => {
    expect(await ibctl(['verify', join(import.meta.dirname, '../released/run')])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('was not made on the uml backend'),
    });
  });

  test("exits 0 for nobody, who gets root's run", async () => {
    chmodSync(cwd, 0o755);
    const { exitCode, stdout, stderr } = await ibctl(['verify', 'line'], { cwd, uid: 65534, gid: 65534 });
    expect(exitCode, stdout + stderr).toBe(0);
  });
});

import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { ibctl } from './ibctl.js';

const MAIN = join(import.meta.dirname, '../dist/cli/main.js');

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-luck-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs into a file system of its own, and then lists the switch daemons that are left among its processes. */
function runOnTmpfs(mountOptions) {
  const script = `mount -t tmpfs -o "$1" tmpfs "$2" || exit
    "$3" "$4" scenario run line-4 --set slowdown=1 --out "$2"; code=$?
    cat /proc/[0-9]*/comm | grep ^ovs; exit $code`;
  const isolation = ['--mount', '--pid', '--fork', '--kill-child', '--mount-proc'];
  return execa('unshare', [...isolation, 'sh', '-c', script, 'sh', mountOptions, newFolder(), process.execPath, MAIN], {
    reject: false,
  });
}

test('a full disk ends the run with its name, and the lab is gone', async () => {
  const { exitCode, stdout, stderr } = await runOnTmpfs('size=24k');
  expect(stderr).toMatch(/\nerror: .*ibctl-luck-\w+: the disk is full\. .*--out\.$/);
  expect({ exitCode, stdout }).toEqual({ exitCode: 3, stdout: '' });
});

test('a read-only folder is refused before anything starts', async () => {
  const { exitCode, stderr } = await runOnTmpfs('ro');
  expect(stderr).toMatch(/^error: .*: cannot write there .*--out\.$/);
  expect(exitCode).toBe(2);
});

test('a run that the machine refuses leaves nothing', async () => {
  const folder = newFolder();
  const env = { DOCKER_HOST: `unix://${folder}/no-engine.sock` };
  const { exitCode } = await ibctl(['scenario', 'run', 'line-4', '--backend', 'docker', '--out', 'x'], {
    cwd: folder,
    env,
  });
  expect(exitCode).toBe(3);
  expect(existsSync(join(folder, 'x'))).toBe(false);
});

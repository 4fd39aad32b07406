import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { findKernel, KERNEL_BUILD } from '../orchestrator/lab/backends/uml/kernel.js';

const TARBALL = 'linux-7.2.12.tar.xz';
/** Real builds take minutes, and the set-up before the tests makes one. */
const WITHOUT_COMPILING = 'patch() { :; }; compile() { echo kernel >linux/linux && chmod +x linux/linux; }';

let folder: string;
const at = (...path) => join(folder, ...path);
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'ibctl kernel '));
  vi.stubEnv('IBCTL_CACHE', at('cache'));
  vi.stubEnv('IBCTL_KERNEL_MIRROR', pathToFileURL(folder).href);
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

/** Puts a source that has only its version on the mirror. */
async function publish(patchLevel, digest = undefined) {
  mkdirSync(at('linux'));
  writeFileSync(at('linux/Makefile'), `VERSION = 7\nPATCHLEVEL = ${patchLevel}\nSUBLEVEL = 12\n`);
  await execa({ cwd: folder })`tar -cJf ${TARBALL} linux`;
  const right = createHash('sha256')
    .update(readFileSync(at(TARBALL)))
    .digest('hex');
  writeFileSync(at('sha256sums.asc'), `${digest ?? right}  ${TARBALL}\n`);
}

const build = (stubs, ...words) =>
  execa('bash', ['-c', `source "$1"; shift; ${stubs}\nmain "$@"`, 'test', KERNEL_BUILD, ...words], { reject: false });

test('a kernel from the mirror is cached where labs look for it, and is not built twice', async () => {
  await publish(2);
  const { exitCode, stdout, stderr } = await build(WITHOUT_COMPILING);
  expect(exitCode, stderr).toBe(0);
  expect(findKernel()).toEqual({ file: stdout, version: expect.stringMatching(/^7\.2\.12-[0-9a-f]{12}$/) });
  rmSync(at(TARBALL));
  expect(await build('')).toMatchObject({ exitCode: 0, stdout });
});

test.for([
  ['has another digest', [2, '0'.repeat(64)], undefined, 'does not have its published digest'],
  ['is of another series', [3], TARBALL, 'The source is of Linux 7.3.12'],
  ['is no archive', [2], 'sha256sums.asc', 'no whole tar archive'],
  ['does not take the patches', [2], TARBALL, 'cannot be built'],
])('a source that %s is refused, and leaves no kernel', async ([, source, named, message]) => {
  await publish(...source);
  const outcome = await build('', ...(named ? [at(named)] : []));
  expect(outcome).toMatchObject({ exitCode: 3, stderr: expect.stringContaining(message) });
  expect(readdirSync(at('cache/kernel')).sort()).toEqual(['build.log', 'lock']);
});

import { randomInt } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, expect, test } from 'vitest';
import { packageRoot } from '../../orchestrator/installation.js';
import { readSweep } from '../../orchestrator/sweep/sweep-folder.js';
import { REFERENCES, unpack } from '../references.js';

/** Enough to build another kernel, and for the longest run. */
const TIMEOUT_MS = 30 * 60_000;

const builds = mkdtempSync(join(tmpdir(), 'ibctl-builds-'));
afterAll(() => rmSync(builds, { recursive: true, force: true }));

/** Any change to the code in the guest moves a run's times a little, so only its own commit repeats it exactly. */
async function build(revision) {
  const cwd = join(builds, revision);
  await execa('git', ['clone', '--no-checkout', packageRoot, cwd]);
  await execa('git', ['checkout', revision], { cwd });
  await execa('npm', ['ci', '--include=dev'], { cwd });
  const ibctl = (...args) => execa('node', [join(cwd, 'dist/cli/main.js'), ...args], { reject: false });
  expect(await ibctl('kernel', 'build')).toMatchObject({ exitCode: 0 });
  return ibctl;
}

const built = new Map();
function ibctlAt(revision) {
  if (!built.has(revision)) built.set(revision, build(revision));
  return built.get(revision);
}

test.for(REFERENCES)(
  'a random run of the reference %s gives its figures again',
  { timeout: TIMEOUT_MS },
  async (name) => {
    const { out } = await unpack(name);
    const { runs } = await readSweep([out]);
    const { id, result } = runs[randomInt(runs.length)];
    const ibctl = await ibctlAt(result.environment.revision);

    const { stdout, stderr } = await ibctl('verify', join(out, id), '--json');
    expect(stdout, `${id}: ${stderr}`).not.toBe('');
    const { difference, otherSoftware } = JSON.parse(stdout);
    expect(difference, `${id}, with ${JSON.stringify(otherSoftware)}`).toBeNull();
  },
);

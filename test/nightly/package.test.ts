import { createHash } from 'node:crypto';
import {
  chmodSync,
  chownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packageRoot } from '../../orchestrator/installation.js';
import { useDockerEngine } from '../docker-engine.js';
import { ibctl as inCheckout } from '../ibctl.js';

const folder = mkdtempSync(join(tmpdir(), "ibctl's package "));
const prefix = join(folder, 'prefix');
const project = join(folder, 'project');
const inProject = execa({ cwd: project });
const elsewhere = join(folder, 'elsewhere');
const ibctl = (args, options = {}) => execa(join(prefix, 'bin/ibctl'), args, { cwd: elsewhere, ...options });
const run = (scenario, out, args) =>
  ibctl(['scenario', 'run', scenario, '--out', out, '--json', ...args], { reject: false });

const SCRIPT = `
import { loadScenario, readResult, type Result, runScenario } from 'ibctl';
import { viewOf } from 'ibctl/scheme';
const result: Result = await runScenario(loadScenario('line-4', ['seed=7']), { directory: 'api-run' });
// @ts-expect-error The types are not \`any\`.
result.metrics.noSuchMetric;
// @ts-expect-error Nor are those of a scheme.
viewOf('line-2').noSuchField;
const again = await runScenario(loadScenario('line-4'), { directory: 'api-run' }).catch((error: Error) => error.name);
console.log(result.status, readResult('api-run').scenario.seed, again);
`;

beforeAll(async () => {
  await execa('npm', ['pack', '--ignore-scripts', '--pack-destination', folder], { cwd: packageRoot });
  const [archive] = readdirSync(folder);
  const quickly = ['--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund'];
  await execa('npm', ['install', '--global', '--prefix', prefix, ...quickly, join(folder, archive)]);
  mkdirSync(project);
  symlinkSync(join(prefix, 'lib/node_modules'), join(project, 'node_modules'));
  mkdirSync(elsewhere);
  await ibctl(['scheme', 'new', 'mine']);
});
afterAll(() => rmSync(folder, { recursive: true }));

test('a new scheme passes its own test, in a folder where ibctl/scheme does not resolve', async () => {
  expect(readFileSync(join(elsewhere, 'mine/scheme.ts'), 'utf8').split('\n').length).toBeLessThan(100);
  expect((await ibctl(['scheme', 'test', 'mine'])).stdout).toMatch(/pass 4\n.*fail 0/);
});

describe.each(['uml', 'netns', 'docker'])('under %s', (backend) => {
  if (backend === 'docker') useDockerEngine();

  test('the new scheme bootstraps its ring of 16', async () => {
    const { stdout } = await run('mine/scenario.yaml', backend, [
      '--backend',
      backend,
      '--set',
      `slowdown=${backend === 'uml' ? 'auto' : 1}`,
    ]);
    const digest = createHash('sha256')
      .update(readFileSync(join(elsewhere, 'mine/scheme.ts')))
      .digest('hex');
    const result = JSON.parse(stdout);
    expect(result.reason).toBeUndefined();
    expect(result).toMatchObject({ status: 'passed', environment: { backend }, schemeFile: { name: 'mine', digest } });
    expect(result.switches).toHaveLength(16);
  });
});

test("nobody runs ring-16 from the installed package, and gets the checkout's run", async () => {
  chmodSync(folder, 0o755);
  const cwd = join(folder, 'nobody');
  mkdirSync(cwd);
  chownSync(cwd, 65534, 65534);
  await ibctl(['scenario', 'run', 'ring-16.yaml', '--out', 'ring'], { cwd, uid: 65534, gid: 65534 });
  expect(await inCheckout(['verify', 'ring'], { cwd })).toMatchObject({ exitCode: 0 });
});

test("a scheme's agent runs on each switch, and a hook that throws is reported with its line", async () => {
  const hook = "  lead: () => ({ onLease() { throw new Error('no thanks'); } }),";
  const lines = readFileSync(join(elsewhere, 'mine/scheme.ts'), 'utf8').split('\n');
  const index = lines.findIndex((line) => line.startsWith('  lead:'));
  lines[index] = `${hook} agent: { file: './agent.ts', arguments: (mac) => [mac] },`;
  writeFileSync(join(elsewhere, 'mine/broken.ts'), lines.join('\n'));
  const agent = "console.log('agent of', process.argv[2]); console.log('ready'); setInterval(() => {}, 1000);";
  writeFileSync(join(elsewhere, 'mine/agent.ts'), agent);

  const { exitCode, stdout } = await run('line-4', 'broken', ['--set', 'scheme=./mine/broken.ts']);
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout).reason).toMatch(new RegExp(`mine/broken\\.ts:${index + 1}:\\d+: .*no thanks`));
  expect(readFileSync(join(elsewhere, 'broken/logs/S4.log'), 'utf8')).toContain('agent of 02:00:00:00:00:04');
});

test('a strictly typed script loads a scenario, runs it, reads its result and cannot overwrite it; the command reports on it', async () => {
  writeFileSync(join(project, 'script.mts'), SCRIPT);
  const modules = join(packageRoot, 'node_modules');
  const types = ['--typeRoots', join(modules, '@types'), '--types', 'node', '--skipLibCheck'];
  await inProject(join(modules, '.bin/tsc'), ['--strict', '--module', 'nodenext', ...types, 'script.mts']);
  expect((await inProject(process.execPath, ['script.mjs'])).stdout).toBe('passed 7 InputError');
  await ibctl(['report', join(project, 'api-run')]);
  expect(readdirSync(join(project, 'api-run'))).toContain('report.html');
});

import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageRoot } from '../orchestrator/lab/installation.js';

const folder = mkdtempSync(join(tmpdir(), "ibctl's package "));
const prefix = join(folder, 'prefix');
const project = join(folder, 'project');
const inProject = execa({ cwd: project });

const SCRIPT = `
import { loadScenario, readResult, type Result, runScenario } from 'ibctl';
const result: Result = await runScenario(loadScenario('line-4', ['seed=7']), { directory: 'api-run' });
// @ts-expect-error The types are not \`any\`.
result.metrics.noSuchMetric;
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
});
afterAll(() => rmSync(folder, { recursive: true }));

test('the packed command runs a bundled scenario from any folder, and reports on it', async () => {
  const ibctl = join(prefix, 'bin/ibctl');
  await inProject(ibctl, ['scenario', 'run', 'line-4.yaml', '--out', 'run']);
  await inProject(ibctl, ['report', 'run']);
  expect(readdirSync(join(project, 'run'))).toEqual(expect.arrayContaining(['result.json', 'report.html']));
});

test('the package holds what builds the images', () => {
  const images = readdirSync(join(prefix, 'lib/node_modules/ibctl/images'), { recursive: true });
  expect(images).toEqual(expect.arrayContaining(['ovs/Dockerfile', 'controller/Dockerfile']));
});

test('a strictly typed script loads a scenario, runs it, reads its result and cannot overwrite it', async () => {
  writeFileSync(join(project, 'script.mts'), SCRIPT);
  const modules = join(packageRoot, 'node_modules');
  const types = ['--typeRoots', join(modules, '@types'), '--types', 'node', '--skipLibCheck'];
  await inProject(join(modules, '.bin/tsc'), ['--strict', '--module', 'nodenext', ...types, 'script.mts']);
  expect((await inProject(process.execPath, ['script.mjs'])).stdout).toBe('passed 7 InputError');
});

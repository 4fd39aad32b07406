import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../test/made-up-sweep.js';
import { packageRoot } from '../installation.js';
import { loadScenario } from '../scenario/load.js';
import { writeStarter } from './starter.js';

const outcome = (program, ...args) => execa(process.execPath, [join(packageRoot, program), ...args], { reject: false });
const schemeTest = (folder) => outcome('dist/cli/main.js', 'scheme', 'test', folder);

test('the starter with an agent is valid, passes its test, and has the types of all that it imports', async () => {
  const folder = join(scratchFolder(), 'tree');
  writeStarter(folder, { agent: true });
  expect(loadScenario(join(folder, 'scenario.yaml')).schemeFile).toMatchObject({ name: 'tree', definesAgent: true });
  expect(await schemeTest(folder)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('pass 4') });
  const checked = await execa('tsc', ['-p', folder], { preferLocal: true, localDir: packageRoot, reject: false });
  expect(checked).toMatchObject({ stdout: '', exitCode: 0 });
});

test('runs of a starter are named after its folder, even one whose name is a number', () => {
  const folder = join(scratchFolder(), '2027');
  writeStarter(folder);
  expect(loadScenario(join(folder, 'scenario.yaml')).name).toBe('2027');
});

test("a starter's sweep gives both schemes the same seeds", async () => {
  const folder = join(scratchFolder(), 'tree');
  writeStarter(folder);
  const { stdout } = await outcome('dist/cli/main.js', 'sweep', 'validate', join(folder, 'sweep.yaml'), '--json');
  const seeds = [...stdout.matchAll(/"seed": (\d+)/g)].map(([, seed]) => seed);
  expect(new Set(seeds).size).toBe(3);
});

test("the release's starter passes the test that it came with", async () => {
  const folder = scratchFolder();
  copyFileSync(join(packageRoot, 'test/released/starter/scheme.ts'), join(folder, 'scheme.ts'));
  copyFileSync(join(packageRoot, 'test/released/starter/scheme.test.ts.txt'), join(folder, 'scheme.test.ts'));
  expect(await schemeTest(folder)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('pass 4') });
});

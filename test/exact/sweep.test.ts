import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { firstDifference } from '../../orchestrator/run/first-difference.js';
import { ibctl } from '../ibctl.js';
import { exactFolder } from './exact-folder.js';

const { cwd, at, result, remove } = exactFolder();
afterAll(remove);

test('a sweep runs on uml side by side, and a run that is made again on resuming is the same', async () => {
  writeFileSync(at('sweep.yaml'), 'topology: line-1\nscheme: dhcp43\nrepetitions: 2\n');
  const sweep = (...flags) => ibctl(['sweep', 'run', 'sweep.yaml', '--out', 'out', ...flags], { cwd });
  expect(await sweep('--jobs', '2')).toMatchObject({ exitCode: 0 });
  expect(result('out/01-r2').environment).toMatchObject({ backend: 'uml', hostBound: false });

  cpSync(at('out/01-r2'), at('first'), { recursive: true });
  rmSync(at('out/01-r2'), { recursive: true });
  expect(await sweep()).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('1 of 2 are finished') });
  expect(firstDifference(at('first'), at('out/01-r2'))).toBeUndefined();
});

import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packageRoot } from '../orchestrator/installation.js';
import { scratchFolder } from '../test/made-up-sweep.js';
import { compile } from './compile.js';

it("compiles the controller to the build's very bytes, in another folder too", async () => {
  const built = join(packageRoot, 'dist/bundled/images/controller/main.bundle');
  const copy = join(scratchFolder(), 'copy');
  cpSync(built, copy);
  await compile(copy);
  expect(readFileSync(`${copy}.v8`).equals(readFileSync(`${built}.v8`))).toBe(true);
});

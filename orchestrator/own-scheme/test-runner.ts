import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../errors.js';
import { bundleProgram } from './bundle.js';

function testFiles(path: string): string[] {
  if (!existsSync(path)) throw new InputError(`there is no ${path}. Name a test file, or the folder that holds it.`);
  if (!statSync(path).isDirectory()) return [resolve(path)];
  const names = readdirSync(path).filter((name) => /\.test\.[cm]?[jt]s$/.test(name));
  if (names.length === 0)
    throw new InputError(`${resolve(path)} holds no file like scheme.test.ts. "ibctl scheme new DIR" writes one.`);
  return names.map((name) => resolve(path, name));
}

/** Runs a test file, or those of a folder, with Node's own test runner. Resolves with whether all passed. */
export async function runSchemeTests(path: string): Promise<boolean> {
  const files = testFiles(path);
  const scratch = mkdtempSync(join(tmpdir(), 'ibctl-scheme-test-'));
  try {
    const programs = files.map((file) => {
      const program = join(scratch, `${basename(file)}.mjs`);
      writeFileSync(program, bundleProgram(file).code);
      return program;
    });
    const flags = ['--enable-source-maps', '--test', '--test-reporter=spec'];
    return !(await execa(process.execPath, [...flags, ...programs], { stdio: 'inherit', reject: false })).failed;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

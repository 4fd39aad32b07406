import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Shell, writeFile } from './shell.js';

function openShell() {
  const child = spawn('sh');
  const { stdin, stdout, stderr } = child;
  const faults = [];
  const process = { stdin, stdout, stderr, exited: once(child, 'exit').then(([code]) => code) };
  const shell = new Shell('S1', process, { log() {}, broken: (reason) => faults.push(reason) });
  onTestFinished(() => shell.close());
  return { shell, faults };
}

test('scripts run in order, and each gets its own output', async () => {
  const { shell } = openShell();
  const outputs = await Promise.all([shell.run(['echo one', 'printf unfinished']), shell.run(['cat', 'echo two >&2'])]);
  expect(outputs).toEqual([['one', 'unfinished'], ['two']]);
});

test('a script stops at its first failure, and the error quotes what was printed', async () => {
  const { shell } = openShell();
  const failing = shell.run(['echo no such port; (exit 3)', 'echo unreached']);
  await expect(failing).rejects.toThrow(/^S1: a command failed with exit code 3\n {2}no such port$/);
  expect(await shell.run(['echo alive'])).toEqual(['alive']);
});

test('any text or bytes reach a file unchanged', async () => {
  const { shell } = openShell();
  const folder = mkdtempSync(join(tmpdir(), "ibctl it's $HOME "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'file');
  const text = fc.string({ unit: fc.constantFrom(...`'"\\$\`%\n é-n`) });
  const content = fc.oneof(text, fc.uint8Array().map(Buffer.from));
  const property = fc.asyncProperty(content, async (written) => {
    await shell.run([writeFile(file, written)]);
    expect(readFileSync(file)).toEqual(Buffer.from(written));
  });
  await fc.assert(property, { seed: 1 });
});

test('an end that nobody asked for is a fault, and closing is not', async () => {
  const crashing = openShell();
  await expect(crashing.shell.run(['exit 1'])).rejects.toThrow('stopped during a command');
  expect(crashing.faults).toEqual(['S1 stopped unexpectedly']);
  const closing = openShell();
  await closing.shell.close();
  expect(closing.faults).toEqual([]);
});

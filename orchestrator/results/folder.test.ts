import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { toCsv } from './csv.js';
import { claimDirectory, readResult } from './folder.js';

let folder = '';
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'ibctl-folder-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

test('a folder that holds anything is refused, and keeps it', () => {
  expect(claimDirectory(folder, 'run')).toBe(folder);
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  expect(() => claimDirectory(folder, 'run')).toThrow(/not empty.*--out/);
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
});

test.each([
  ['{"format": 2}', /format 2.*Upgrade/],
  ['{"format": 1}', /no "status"/],
  ['{"format"', /cannot be read/],
])('%s is refused as a result, with the reason', (text, reason) => {
  writeFileSync(join(folder, 'result.json'), text);
  expect(() => readResult(folder)).toThrow(reason);
});

test('CSV keeps text as text, negative numbers as numbers, and null empty', () => {
  expect(toCsv(['label', 'ms', 'flows'], [{ label: '=1+1', ms: -2, flows: null }])).toBe("label,ms,flows\n'=1+1,-2,\n");
});

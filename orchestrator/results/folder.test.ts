import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { MachineError } from '../errors.js';
import { toCsv } from './csv.js';
import { claimDirectory, readResult, releaseDirectory, writeResult } from './folder.js';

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
  ['{"format"', /this result is damaged/],
  [
    JSON.stringify({
      format: 1,
      status: 'passed',
      scenario: {},
      environment: {},
      metrics: {},
      switches: [],
      events: [],
      network: {},
    }),
    /damaged.*"metrics.fto"/,
  ],
])('%s is refused as a result, with the reason', (text, reason) => {
  writeFileSync(join(folder, 'result.json'), text);
  expect(() => readResult(folder)).toThrow(reason);
});

test.each([
  [{ sessionsMs: 8170, stableMs: 6340 }, 8170],
  [{ sessionsMs: 973, stableMs: 1040 }, 1040],
  [{ sessionsMs: 973, stableMs: null }, 973],
  [{ sessionsMs: null, stableMs: 1040 }, null],
  [undefined, undefined],
])('an older result with %j was ready after %s ms', (outside, readyMs) => {
  const result = JSON.parse(readFileSync(new URL('../../test/released/run/result.json', import.meta.url), 'utf8'));
  writeFileSync(join(folder, 'result.json'), JSON.stringify({ ...result, metrics: { ...result.metrics, outside } }));
  expect(readResult(folder).metrics.outside?.readyMs).toBe(readyMs);
});

test.each(['.hidden', '-flag', '...'])('the folder for the name %s is one that ls and the shell show', (name) => {
  const before = process.cwd();
  onTestFinished(() => process.chdir(before));
  process.chdir(folder);
  expect(basename(claimDirectory(undefined, name))).toMatch(/^(hidden|flag|run)-\d{8}-/);
});

test('a refused run takes away the folders made for it, and no other', () => {
  const directory = claimDirectory(join(folder, 'new', 'run'), 'run');
  mkdirSync(join(directory, 'logs'));
  writeFileSync(join(directory, 'events.jsonl'), '');
  expect(releaseDirectory(directory)).toBe(true);
  expect(readdirSync(folder)).toEqual([]);
});

test('a run that has logged something keeps its folder', () => {
  mkdirSync(join(folder, 'logs'));
  writeFileSync(join(folder, 'logs', 'S1.log'), 'why it failed');
  expect(releaseDirectory(folder)).toBe(false);
  expect(readdirSync(join(folder, 'logs'))).toEqual(['S1.log']);
});

test('a full disk is named, and leaves no half of a result', () => {
  symlinkSync('/dev/full', join(folder, 'result.json.part'));
  const full = new MachineError(`${folder}: the disk is full. Free some space, or name another folder with --out.`);
  expect(() => writeResult(folder, { switches: [] })).toThrow(full);
  expect(readdirSync(folder)).toEqual(['switches.csv']);
});

test('CSV keeps text as text, negative numbers as numbers, and null empty', () => {
  expect(toCsv(['label', 'ms', 'flows'], [{ label: '=1+1', ms: -2, flows: null }])).toBe("label,ms,flows\n'=1+1,-2,\n");
});

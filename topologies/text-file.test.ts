import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { readTextFile } from './text-file.js';

const folder = mkdtempSync(join(tmpdir(), 'ibctl-text-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content, warn) {
  writeFileSync(join(folder, 'a.txt'), content);
  return readTextFile(join(folder, 'a.txt'), 1000, warn);
}

const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const legacy = (text) => Buffer.from(text, 'latin1');

describe.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-16LE', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['UTF-32LE', utf32],
  ['UTF-32BE', (text) => utf32(text).swap32()],
])('%s', (_, encode) => {
  test.each(['\n', '\r\n', '\r', '\r\r\n'])('reads the same with and without a mark, lines ending in %j', (end) => {
    const text = '東京 Zürich\nS1 🙂\n';
    for (const mark of ['', '\ufeff']) expect(read(encode(mark + text.replaceAll('\n', end)))).toBe(text);
  });
});

describe('a legacy code page', () => {
  test('is refused with its line', () => {
    expect(() => read(legacy('a: 1\nb: Zürich\n'))).toThrow(
      /a\.txt:2: "b: Zürich" is not UTF-8.*Save the file as UTF-8/,
    );
    expect(() => read(legacy('b: "Hall #3 Süd"'))).toThrow('not UTF-8');
  });

  test('does no harm in a comment', () => {
    expect(read(legacy('# Süd\na: 1 # für\n'))).toBe('# Süd\na: 1 # für\n');
  });

  test('is read as Windows-1252 for a caller that passes the warning on, unless it is another script', () => {
    const warnings = [];
    const warn = (warning) => warnings.push(warning);
    expect(read(Buffer.concat([Buffer.from('Łódź '), legacy('Zürich \x80')]), warn)).toBe('Łódź Zürich €');
    expect(warnings).toEqual([expect.stringContaining('Windows-1252: line 1')]);
    expect(() => read(legacy('\xcc\xee\xf1\xea\xe2\xe0'), warn)).toThrow('not UTF-8');
  });

  test('is honoured where XML declares it', () => {
    expect(read(legacy('<?xml version="1.0" encoding="ISO-8859-2"?>\xa3\xf3d\xbc'))).toMatch(/Łódź$/);
  });
});

test('what is not a small text file is refused', () => {
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  expect(() => readTextFile(join(folder, 'pipe'), 10)).toThrow('a pipe or device');
  expect(() => readTextFile(folder, 10)).toThrow('a folder');
  expect(() => readTextFile(join(folder, 'absent'), 10)).toThrow('no such file');
  expect(() => read('x'.repeat(1001))).toThrow('1,001 bytes, and the limit is 1,000');
  expect(() => read(legacy('\x1f\x8b\x08\0\0\0\xe9\xff\x03\x01'))).toThrow('not a text file');
  expect(() => read(legacy('\xff\xfea\0b'))).toThrow('UTF-16LE but is cut short');
});

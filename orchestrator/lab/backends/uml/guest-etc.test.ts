import { mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../test/made-up-sweep.js';
import { makeGuestEtc } from './guest-etc.js';

function guestOf(files, links = {}) {
  const [host, guest] = ['host', 'guest'].map((name) => join(scratchFolder(), name));
  mkdirSync(host);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(host, name), text);
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(host, name));
  makeGuestEtc(guest, host);
  return { host, guest };
}

const contents = ({ guest }) => readdirSync(guest).map((name) => [name, readFileSync(join(guest, name), 'utf8')]);

test("the files that nodes read are the same, whether the host's are missing, edited or links", () => {
  const edited = guestOf({ hosts: '10.0.0.1 own', localtime: 'Tokyo' }, { 'resolv.conf': '../run/resolv.conf' });
  expect(contents(edited)).toEqual(contents(guestOf({})));
  expect(contents(edited)).toContainEqual(['hosts', '127.0.0.1 localhost\n']);
});

test.each([
  [36_803, 1],
  [37_635, 1],
  [2 ** 20 + 1, 2],
])('a list of libraries of %i bytes is kept whole in %i MiB', (bytes, mebibytes) => {
  const list = readFileSync(join(guestOf({ 'ld.so.cache': 'x'.repeat(bytes) }).guest, 'ld.so.cache'));
  expect([list.indexOf(0), list.length]).toEqual([bytes, mebibytes * 2 ** 20]);
});

test("other files lead to the host's, and a link keeps its target", () => {
  const { host, guest } = guestOf({ own: '' }, { 'os-release': '../usr/lib/os-release' });
  expect(readlinkSync(join(guest, 'own'))).toBe(`/dev/lab/host${host}/own`);
  expect(readlinkSync(join(guest, 'os-release'))).toBe('../usr/lib/os-release');
});

import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GUEST } from './paths.js';

/** The nodes' programs read these, and each read costs lab time. So they are the same on every host. */
const FIXED = {
  // Dropbear looks for root's keys in the home that this names.
  passwd: 'root:x:0:0:root:/run/home:/bin/sh\nnobody:x:65534:65534:nobody:/nonexistent:/bin/false\n',
  shadow: '',
  group: 'root:x:0:\nnogroup:x:65534:\n',
  shells: '/bin/sh\n',
  hosts: '127.0.0.1 localhost\n',
  protocols: 'ip 0 IP\nicmp 1 ICMP\ntcp 6 TCP\nudp 17 UDP\n',
  'resolv.conf': '',
  'nsswitch.conf': 'passwd: files\nshadow: files\ngroup: files\nhosts: files\n',
};
const HIDDEN = ['localtime', 'ld.so.preload', 'host.conf', 'gai.conf', 'iproute2'];
const LIBRARY_LIST = 'ld.so.cache';
/** A desktop's list takes a tenth of this. */
const LIBRARY_LIST_BYTES = 2 ** 20;

/**
 * The loader maps this file just before a program's libraries, so its size decides their addresses. Programs hash
 * addresses and seed random numbers with them. The loader ignores the padding.
 */
function padded(list: Buffer): Buffer {
  return Buffer.concat([list], Math.ceil(list.length / LIBRARY_LIST_BYTES) * LIBRARY_LIST_BYTES);
}

/** Makes the folder that the guest has for /etc. Whatever is not fixed leads to the host's, for a user's commands. */
export function makeGuestEtc(folder: string, hostEtc = '/etc'): void {
  mkdirSync(folder);
  const list = join(hostEtc, LIBRARY_LIST);
  const files = { ...FIXED, ...(existsSync(list) && { [LIBRARY_LIST]: padded(readFileSync(list)) }) };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  for (const entry of readdirSync(hostEtc, { withFileTypes: true })) {
    if (Object.hasOwn(files, entry.name) || HIDDEN.includes(entry.name)) continue;
    const path = join(hostEtc, entry.name);
    symlinkSync(entry.isSymbolicLink() ? readlinkSync(path) : join(GUEST.host, path), join(folder, entry.name));
  }
}

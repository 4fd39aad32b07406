import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../../installation.js';
import { findProgram } from '../host-programs.js';
import { programFiles } from './job-folder.js';
import type { Kernel } from './kernel.js';
import { BUNDLES } from './paths.js';

/** All of ibctl that runs in the guest. For the programs in C it is their source, so the compiler does not count. */
const OWN_FOLDERS = [BUNDLES, 'images/native', 'images/ovs/bin'];
const LIBRARIES = ['libc.so.6', 'libssl.so.3', 'libcrypto.so.3'];

function digestOf(files: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(file));
  return hash.digest('hex').slice(0, 12);
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name)))
    .sort();
}

function digests(): Record<string, string> {
  const libc = / (\/\S+\/libc\.so\.6)$/m.exec(readFileSync('/proc/self/maps', 'utf8'))?.[1] ?? '/lib/libc.so.6';
  const files = [
    ...[...programFiles()].filter(([name]) => name !== 'node'),
    ['sh', findProgram('sh') ?? ''] as const,
    ...LIBRARIES.map((name) => [name, join(dirname(libc), name)] as const),
  ];
  return {
    ibctl: digestOf(OWN_FOLDERS.flatMap((folder) => filesUnder(join(packageRoot, folder)))),
    node: process.versions.node,
    ...Object.fromEntries(files.filter(([, file]) => existsSync(file)).map(([name, file]) => [name, digestOf([file])])),
  };
}

let known: Record<string, string> | undefined;

/** A version or a digest of each piece of software that an exact run depends on. */
export function describeSoftware(kernel: Kernel): Record<string, string> {
  known ??= digests();
  return { kernel: kernel.version, ...known };
}

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ownCache } from '../../../cache.js';
import { packageRoot } from '../../../installation.js';

const SERIES = '7.2';
const SOURCES = join(packageRoot, 'kernel');

export const KERNEL_BUILD = join(SOURCES, 'build');

export interface Kernel {
  readonly file: string;
  /** Linux's own, followed by a digest of our configuration and patches. */
  readonly version: string;
}

function sourceDigest(): string {
  const patches = readdirSync(join(SOURCES, 'patches')).filter((name) => name.endsWith('.patch'));
  const hash = createHash('sha256');
  for (const file of ['config', ...patches.sort().map((name) => join('patches', name))])
    hash.update(readFileSync(join(SOURCES, file)));
  return hash.digest('hex').slice(0, 12);
}

/** Looks where kernel/build puts it. One that was built from other patches is stale, and is not found. */
export function findKernel(): Kernel | undefined {
  const digest = sourceDigest();
  const folder = (process.env.IBCTL_CACHE ? [ownCache()] : ['/var/cache/ibctl', ownCache()])
    .map((cache) => resolve(cache, 'kernel', `${SERIES}-${digest}`))
    .find((each) => existsSync(join(each, 'linux')));
  if (folder === undefined) return undefined;
  const version = readFileSync(join(folder, 'version'), 'utf8').trim();
  return { file: join(folder, 'linux'), version: `${version}-${digest}` };
}

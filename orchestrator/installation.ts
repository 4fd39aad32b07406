import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findPackageRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) ? folder : findPackageRoot(dirname(folder));
}

/** The folder that holds `dist/` and `images/`, whether this module runs compiled or from source. */
export const packageRoot = findPackageRoot(dirname(fileURLToPath(import.meta.url)));

/** Distributions leave these off an ordinary user's PATH, and `sudo` may too. */
export const SYSTEM_PATH = ['/usr/local/sbin', '/usr/local/bin', '/usr/sbin', '/usr/bin', '/sbin', '/bin'];

/** Where images/native is compiled to. */
export const NATIVE_FOLDER = 'dist/native';

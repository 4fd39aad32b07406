import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../errors.js';
import { packageRoot } from '../installation.js';
import { findIgnoringCase, suggest } from './document/key-error.js';

const EXTENSION = /\.ya?ml$/i;

/** The files that ship in `scenarios/`, or in a folder of it, by name. */
export function bundledFiles(folder = ''): Map<string, string> {
  const directory = join(packageRoot, 'scenarios', folder);
  const files = readdirSync(directory).filter((file) => EXTENSION.test(file));
  const names = new Intl.Collator('en', { numeric: true });
  return new Map(
    files
      .map((file) => [file.replace(EXTENSION, ''), join(directory, file)] as const)
      .sort(([a], [b]) => names.compare(a, b)),
  );
}

export function findBundled(text: string, folder: string): string {
  const files = bundledFiles(folder);
  const wanted = text.replace(EXTENSION, '');
  const file = files.get(findIgnoringCase(wanted, files.keys()) ?? '');
  if (file) return file;
  if (existsSync(text)) throw new InputError(`${text}: this is a folder. Name a YAML file.`);
  if (basename(text) !== text) throw new InputError(`${text}: no such file. Check the path.`);
  throw new InputError(
    `${text}: no such file, and none of that name is bundled. ${suggest(wanted, [...files.keys()])}`,
  );
}

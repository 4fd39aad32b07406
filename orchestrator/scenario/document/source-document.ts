import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { readTextFile } from '../../../topologies/text-file.js';
import { InputError } from '../../errors.js';
import { findBundled } from '../bundled.js';
import { MAX_FILE_BYTES } from '../limits.js';
import { isMapping, KeyError, type KeyPath, quote } from './key-error.js';
import { looksLikeResult, MAX_RESULT_BYTES, upToScenario } from './stored-result.js';
import { parseYaml } from './yaml.js';

/** A parsed YAML mapping that remembers where its values were written. */
export class SourceDocument {
  readonly value: Readonly<Record<string, unknown>>;
  readonly lineOf: (path: KeyPath) => number;
  /** The number at `path` as it was typed, for where it stands for text: `1.10` is not `1.1`. */
  readonly spellingOf: (path: KeyPath, value: number) => string;
  readonly keySpellingOf: (path: KeyPath) => string;
  /** Where the files that it names are looked for. */
  readonly directory: string;

  constructor(
    /** As messages name it. */
    readonly file: string,
    text: string,
  ) {
    const { value, lineOf, spellingOf, keySpellingOf } = parseYaml(text, (line) => `${file}:${line}`);
    if (!isMapping(value)) {
      const found = value == null ? 'the file is empty' : `expected lines of "key: value", but found ${quote(value)}`;
      throw new InputError(`${file}:1: ${found}. The shortest scenario is "topology: ring-4".`);
    }
    this.value = value;
    this.lineOf = lineOf;
    this.spellingOf = spellingOf;
    this.keySpellingOf = keySpellingOf;
    this.directory = dirname(resolve(file));
  }

  error(path: KeyPath, message: string): InputError {
    return new InputError(`${this.file}:${this.lineOf(path)}: ${message}`);
  }

  /** Runs `read`, and gives any `KeyError` that it throws this file's name and the line. */
  locating<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof KeyError ? this.error(error.path, error.message) : error;
    }
  }
}

/** Reads a file or, failing that, the bundled one of that name in `scenarios/` or in the given folder of it. */
export function readDocument(fileOrName: string, bundledFolder = ''): SourceDocument {
  const file = isFile(fileOrName) ? fileOrName : findBundled(fileOrName, bundledFolder);
  const stored = /\.json$/i.test(file) ? readTextFile(file, MAX_RESULT_BYTES) : undefined;
  if (stored !== undefined && looksLikeResult(file, stored))
    return new SourceDocument(file, upToScenario(file, stored));
  return new SourceDocument(file, readTextFile(file, MAX_FILE_BYTES));
}

export function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch (error) {
    // What cannot be looked at may well be a file, and reading it will say what is wrong.
    return (error as NodeJS.ErrnoException).code === 'EACCES';
  }
}

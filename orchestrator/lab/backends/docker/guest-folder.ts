import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { pack } from 'tar-stream';
import { InputError } from '../../../errors.js';

export const GUEST_FOLDER = '/scenario';

const MAX_BYTES = 256 * 2 ** 20;
const MAX_FILES = 20_000;
const isLeftOut = (name: string) => name.startsWith('.') || name === 'results';

/** A tar archive that puts a copy of the scenario's folder into a container. The engine may be on another machine. */
export function packFolder(folder: string): Readable {
  const archive = pack();
  let [bytes, files] = [0, 0];
  const add = (path: string, name: string) => {
    const facts = statSync(path, { throwIfNoEntry: false });
    bytes += facts?.isFile() ? facts.size : 0;
    if (bytes > MAX_BYTES || ++files > MAX_FILES) {
      throw new InputError(
        `${folder}: Docker's nodes get a copy of the scenario's folder, and this one holds over ${MAX_FILES} files or ` +
          `${MAX_BYTES / 2 ** 20} MiB. Move the scenario and what it runs to a folder of their own.`,
      );
    }
    if (facts?.isFile()) archive.entry({ name, mode: facts.mode | 0o444 }, readFileSync(path));
    if (!facts?.isDirectory()) return;
    archive.entry({ name, type: 'directory', mode: 0o755 });
    for (const entry of readdirSync(path)) if (!isLeftOut(entry)) add(join(path, entry), posix.join(name, entry));
  };
  add(folder, GUEST_FOLDER.slice(1));
  archive.finalize();
  return Readable.from(archive);
}

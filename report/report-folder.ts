import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../orchestrator/errors.js';
import { fullDisk } from '../orchestrator/results/full-disk.js';

const EXHIBIT_FOLDERS = ['figures', 'tables'];

/**
 * Each file ends in a comment with a digest of its path and contents. So a later report knows its own files from those
 * that the user wrote, edited or copied, whenever the earlier one was stopped.
 */
function stamp(path: string, contents: Buffer): Buffer {
  const digest = createHash('sha256').update(`${path}\n`).update(contents).digest('hex').slice(0, 12);
  const isMarkup = !/\.(tex|pdf)$/.test(path);
  return Buffer.from(isMarkup ? `\n<!-- ibctl report ${digest} -->\n` : `% ibctl report ${digest}\n`);
}

function stamped(path: string, contents: Buffer): Buffer {
  return Buffer.concat([contents, stamp(path, contents)]);
}

export function isFromEarlierReport(directory: string, path: string): boolean {
  try {
    const stored = readFileSync(join(directory, path));
    const bytes = path.endsWith('.pdf') ? stored : Buffer.from(stored.toString().replaceAll('\r\n', '\n'));
    return bytes.equals(stamped(path, bytes.subarray(0, -stamp(path, Buffer.alloc(0)).length)));
  } catch {
    return false;
  }
}

export function refuseToOverwrite(directory: string, paths: Iterable<string>): void {
  for (const path of paths) {
    if (!existsSync(join(directory, path)) || isFromEarlierReport(directory, path)) continue;
    throw new InputError(
      `${join(directory, path)}: this file was edited, or is not from an earlier report, so it will not be overwritten. ` +
        'Move it, or name another folder with --out.',
    );
  }
}

/** Replaces an earlier report in `directory` with `files`, by path. Writes nothing if a user's file is in the way. */
export function writeReportFolder(directory: string, files: ReadonlyMap<string, string | Buffer>): void {
  refuseToOverwrite(directory, files.keys());
  const draftOf = (path: string) => join(directory, `${path}.${process.pid}.part`);
  try {
    for (const path of files.keys()) mkdirSync(dirname(join(directory, path)), { recursive: true });
    for (const [path, contents] of files) {
      const bytes = typeof contents === 'string' ? Buffer.from(contents.replaceAll('\r', '')) : contents;
      writeFileSync(draftOf(path), stamped(path, bytes));
      renameSync(draftOf(path), join(directory, path));
    }
    for (const path of exhibitPaths(directory)) {
      if (!files.has(path) && isFromEarlierReport(directory, path)) rmSync(join(directory, path));
    }
  } catch (error) {
    const refusal = fullDisk(error, directory);
    if (refusal) {
      for (const path of files.keys()) rmSync(draftOf(path), { force: true });
      throw refusal;
    }
    const reason = (error as Error).message;
    throw new InputError(`${directory}: cannot write the report there (${reason}). Name another folder with --out.`);
  }
}

function exhibitPaths(directory: string): string[] {
  return EXHIBIT_FOLDERS.filter((folder) => existsSync(join(directory, folder))).flatMap((folder) =>
    readdirSync(join(directory, folder)).map((name) => `${folder}/${name}`),
  );
}

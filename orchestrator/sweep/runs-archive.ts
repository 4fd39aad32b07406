import { createWriteStream, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { pack } from 'tar-stream';
import { MANIFEST } from './manifest.js';
import { readMergedManifest } from './sweep-folder.js';
import type { SweepResult } from './sweep-result.js';
import { writeFailure } from './whole-files.js';

export const RUNS_ARCHIVE = 'runs.tar.gz';

/** The same runs make the same archive. */
const FIXED_TIME = new Date(0);

/** Packs the least that can be reported and resumed as one sweep's folder: the plan, each result, and `alsoKept`. */
export async function writeRunsArchive(sweep: SweepResult, directory: string, alsoKept: readonly string[]) {
  const archive = pack();
  const add = (name: string, content: string | Buffer) => archive.entry({ name, mtime: FIXED_TIME }, content);
  add(MANIFEST, JSON.stringify(readMergedManifest(sweep.directories)));
  for (const name of alsoKept) {
    const file = sweep.directories.map((shard) => join(shard, name)).find(existsSync);
    if (file) add(name, readFileSync(file));
  }
  for (const { id, result } of sweep.runs) add(`${id}/result.json`, JSON.stringify(result));
  archive.finalize();
  await pipeline(archive, createGzip({ level: 9 }), createWriteStream(join(directory, RUNS_ARCHIVE))).catch((error) => {
    throw writeFailure(error, directory);
  });
}

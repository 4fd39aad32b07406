import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Topology } from './graph.js';
import { readTopologyFile } from './topology-file.js';

/** Reads `content` as a topology file of that name. */
export function readWritten(name: string, content: string | Buffer): Topology {
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-topology-'));
  try {
    writeFileSync(join(folder, name), content);
    return readTopologyFile(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The same text as other systems save it: in each encoding of Unicode, with each kind of line end. */
export function savedOtherwise(text: string): Buffer[] {
  return ['\n', '\r\n', '\r'].flatMap((end) => {
    const ended = text.replaceAll('\n', end);
    const wide = () => Buffer.from(`\ufeff${ended}`, 'utf16le');
    return [Buffer.from(ended), Buffer.from(`\ufeff${ended}`), wide(), wide().swap16(), wide().subarray(2)];
  });
}

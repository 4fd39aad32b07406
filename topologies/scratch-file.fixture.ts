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

import { readFileSync } from 'node:fs';
import { MachineError } from '../errors.js';
import type { LabNode } from './lab.js';

/** The ARP entries that all namespaces together may hold. Only the host's own namespace shows the limit. */
export function readNeighbourLimit(): number | undefined {
  try {
    return Number(readFileSync('/proc/sys/net/ipv4/neigh/default/gc_thresh3', 'utf8'));
  } catch {
    return undefined;
  }
}

/** A full table drops packets without a word, which would pass for a slow scheme. */
export function checkNeighbourTable(nodes: readonly Pick<LabNode, 'kind'>[], limit: number | undefined): void {
  const count = (wanted: LabNode['kind']) => nodes.filter(({ kind }) => kind === wanted).length;
  // Each switch knows each replica and each replica each switch, but the leader's entries are permanent and exempt.
  const needed = count('switch') * (2 * count('controller') - 1);
  if (limit === undefined || needed <= limit) return;
  throw new MachineError(
    `This lab needs up to ${needed} ARP entries, and the kernel allows ${limit} in all namespaces together. Mend: ` +
      `sudo sysctl net.ipv4.neigh.default.gc_thresh2=${2 * needed} net.ipv4.neigh.default.gc_thresh3=${4 * needed}`,
  );
}

import { isHostBound } from '../sweep/provenance.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import type { Paper } from './paper-file.js';

/**
 * The share of the host's cores that other programs and the hypervisor may have had. Beside a busy lab, an otherwise
 * idle host shows up to a sixth, probably for the kernel's own threads.
 */
const MOST_TAKEN = 0.2;

/**
 * A host-bound run tells of the host, and so of nothing that a paper claims. The exception is a paper that measured
 * its own machine's CPUs, if the lab had at least as many in lab time, and had them to itself.
 */
export function isEvidence(run: SweepRun, { cpus }: Paper): boolean {
  if (!isHostBound(run)) return true;
  const { cores, slowdown = 1, host } = run.result.environment;
  return (
    cpus !== undefined && cores * slowdown >= cpus && host !== undefined && host.others + host.stolen <= MOST_TAKEN
  );
}

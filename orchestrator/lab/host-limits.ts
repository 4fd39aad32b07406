import { readFileSync } from 'node:fs';
import { MachineError } from '../errors.js';
import type { HostRoom } from '../results/host-report.js';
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

/** With room for rules, cached flows and a link's wires. An agent is a Node.js process. */
const MEBIBYTES = { switch: 16, agent: 25, controller: 150, host: 25 };
/** A switch's daemons, their threads and its shells. */
const TASKS_PER_NODE = 24;
/** The pipes of its shell and of one more process, and its log. */
const FILES_PER_NODE = 7;

function mebibytesOf(node: LabNode): number {
  const hasAgent = node.kind === 'switch' && (node.boot.agent ?? node.boot.agentCode ?? node.boot.agentCommand);
  return MEBIBYTES[node.kind] + (hasAgent ? MEBIBYTES.agent : 0);
}

/** A host that runs out kills processes at random, or refuses them, in the middle of a run. */
export function checkRoom(nodes: readonly LabNode[], host: HostRoom): void {
  const require = (needed: number, there: number, what: string, mend: string) => {
    if (needed <= there) return;
    throw new MachineError(
      `This lab of ${nodes.length} nodes needs about ${needed} ${what}, and the host has room for ${there}. Mend: ${mend}`,
    );
  };
  const memory = nodes.reduce((sum, node) => sum + mebibytesOf(node), 0);
  require(memory, host.availableMiB, 'MiB of memory', 'free some, or run a smaller network');
  const tasks = TASKS_PER_NODE * nodes.length;
  require(tasks, host.freeTasks, 'processes and threads', `sudo sysctl kernel.pid_max=4194304 kernel.threads-max=${8 * tasks}`);
  const files = FILES_PER_NODE * nodes.length;
  require(files, host.openFiles, 'open files', `run it after ulimit -n ${2 * files}`);
}

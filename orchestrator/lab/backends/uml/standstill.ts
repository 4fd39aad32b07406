// What the orchestrator in a lab's own kernel does to stop that lab.
import { existsSync, fstatSync, readdirSync, readFileSync } from 'node:fs';
import { SYSTEM_PATH } from '../../../installation.js';
import { spawnInGuest } from './spawner.js';

const NEVER_MS = 1e11;
/**
 * The daemons answer the questions that a look asks. A program that is just being started still has the spawner's name,
 * and the spawner, which must start the look's own programs, waits for it.
 */
const KEPT_RUNNING = ['ovs-vswitchd', 'ovsdb-server', 'init'];

/**
 * Resolves after so much lab time, to the microsecond, which Node's timers do not. Every run sets one alarm, so a run
 * that is to stop differs from one that is not only when it rings.
 */
export async function alarm(afterMs = NEVER_MS): Promise<void> {
  const seconds = (afterMs / 1000).toFixed(6).padStart(16, '0');
  await (await spawnInGuest(['outside'], { PATH: SYSTEM_PATH.join(':') }, ['sleep', seconds])).exited;
}

/**
 * Keeps the lab's clock still, and every other program with it, until the host has made a file. This is a busy wait,
 * which the host cuts short by pausing the whole kernel.
 */
export function holdUntilExists(file: string): void {
  // Outside the nodes, only a long row of calls that find no file would let time pass. Any other call ends the row.
  while (!existsSync(file)) fstatSync(0);
}

/** Stops the programs in all nodes, apart from Open vSwitch and each node's shell. Returns what lets them go on. */
export function suspendPrograms(): () => void {
  const signal = (pid: number, name: string) => existsSync(`/proc/${pid}`) && process.kill(pid, name);
  const pids = readdirSync('/proc')
    .map(Number)
    .filter((pid) => {
      const status = pid > 0 ? readFileSync(`/proc/${pid}/status`, 'utf8') : '';
      const inNode = Number(/^NSpid:\t\d+\t(\d+)/m.exec(status)?.[1]);
      return inNode > 1 && !KEPT_RUNNING.some((name) => status.startsWith(`Name:\t${name}\n`));
    });
  for (const pid of pids) signal(pid, 'SIGSTOP');
  return () => {
    for (const pid of pids) signal(pid, 'SIGCONT');
  };
}

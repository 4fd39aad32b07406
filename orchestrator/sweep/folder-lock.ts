import { spawnSync } from 'node:child_process';
import { InputError, MachineError } from '../errors.js';

const LOCK_IS_HELD = 75;

/** flock(1) locks the open file that it shares with us. The kernel lets go however we end, so no lock goes stale. */
export function lockFolder(lockFile: number, directory: string): void {
  const { status, error, stderr } = spawnSync('flock', ['--nonblock', `--conflict-exit-code=${LOCK_IS_HELD}`, '3'], {
    stdio: ['ignore', 'ignore', 'pipe', lockFile],
  });
  if (status === LOCK_IS_HELD) {
    throw new InputError(
      `${directory}: another ibctl is writing this folder. Wait for it, or name another with --out.`,
    );
  }
  if (error) throw new MachineError(`flock cannot be run (${error.message}). Install util-linux.`);
  if (status !== 0)
    throw new MachineError(`${directory}: cannot be locked (${String(stderr).trim()}). Use a local disk.`);
}

import { Script } from 'node:vm';

const call = new Script('work()');

/** Runs a user's code, which may loop for ever. Returns false if it had to be broken off. What it throws is thrown on. */
export function finishesWithin(ms: number, work: () => unknown): boolean {
  try {
    call.runInNewContext({ work }, { timeout: ms });
    return true;
  } catch (error) {
    if ((error as { code?: string } | null)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  }
}

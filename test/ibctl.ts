import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

export const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

interface Invocation {
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  readonly input?: string;
  readonly uid?: number;
  readonly gid?: number;
}

/** Runs the built command as a user would. Await it for `exitCode`, `stdout` and `stderr`, or use its `pid` and `kill`. */
export function ibctl(args: readonly string[], invocation: Invocation = {}) {
  return execa(process.execPath, [MAIN, ...args], { ...invocation, reject: false, forceKillAfterDelay: false });
}

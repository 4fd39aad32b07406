import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

export type RunIp = (...commands: string[]) => Promise<void>;

/** Configures the kernel through one long-lived `ip` process. A command that fails ends it, and the agent too. */
export function startIp(): RunIp {
  const ip = spawn('ip', ['-oneline', '-batch', '-'], { stdio: ['pipe', 'pipe', 'inherit'] });
  ip.on('exit', (code, signal) => {
    throw new Error(`ip exited with ${signal ?? code}`);
  });
  const waiting: (() => void)[] = [];
  createInterface({ input: ip.stdout }).on('line', () => waiting.shift()?.());
  return (...commands) => {
    // `ip` says nothing on success, so a query that prints one line marks the end.
    ip.stdin.write([...commands, 'route get 127.0.0.1\n'].join('\n'));
    return new Promise((resolve) => waiting.push(resolve));
  };
}

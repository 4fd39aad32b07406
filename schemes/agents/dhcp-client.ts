import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

/** In the node's log, each of its lines would wake the orchestrator in the midst of the bootstrap. */
const LOG = '/run/ibctl/udhcpc.log';

export interface DhcpClient {
  /** Resolves when `start` has nothing left to wait for. */
  readonly loaded: Promise<void>;
  start(): void;
  kill(): void;
}

/**
 * Loads the switch's stock DHCP client and holds it just before its first Discover, so that no program has to be
 * started while the network bootstraps. `onLease` gets the address with its prefix length.
 */
export function loadDhcpClient(onLease: (address: string) => void): DhcpClient {
  const udhcpc = spawn('sh', ['-c', `exec busybox udhcpc -f -i br0 -T 1 -t 0 -A 0 -s report-lease 2>${LOG}`], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  udhcpc.on('exit', (code, signal) => {
    if (!udhcpc.killed) throw new Error(`udhcpc exited with ${signal ?? code}: ${readFileSync(LOG, 'utf8')}`);
  });
  const proceed = () => udhcpc.stdin.write('\n');
  const events = createInterface({ input: udhcpc.stdout });
  const loaded = new Promise<void>((resolve) =>
    events.once('line', () => {
      events.on('line', (line) => {
        const [event, address = ''] = line.split(' ');
        if (udhcpc.killed) return;
        if (event === 'bound') onLease(address);
        else if (event === 'deconfig') proceed();
      });
      resolve();
    }),
  );
  return { loaded, start: proceed, kill: () => udhcpc.kill('SIGKILL') };
}

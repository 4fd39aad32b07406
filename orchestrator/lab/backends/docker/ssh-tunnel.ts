import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';

export interface Tunnel {
  readonly socketPath: string;
  close(): Promise<void>;
}

const OPTIONS = [
  'BatchMode=yes',
  'ConnectTimeout=10',
  'ControlPath=none',
  'ExitOnForwardFailure=yes',
  'ServerAliveInterval=15',
];

/**
 * Forwards a remote engine's socket through the system's `ssh`, which honours the user's configuration and known
 * hosts. Dockerode's own transport checks no host key, and logs in afresh for each of a lab's hundreds of requests.
 */
export async function openTunnel(url: URL): Promise<Tunnel> {
  const folder = await mkdtemp(join(tmpdir(), 'ibctl-ssh-'));
  const socketPath = join(folder, 'docker.sock');
  const remoteSocket = url.pathname.length > 1 ? decodeURIComponent(url.pathname) : '/var/run/docker.sock';
  // The remote command ends with its input, so the tunnel cannot outlive us. Ctrl-C must not reach it before that.
  const ssh = execa(
    'ssh',
    [
      ...OPTIONS.flatMap((option) => ['-o', option]),
      ...(url.username ? ['-l', decodeURIComponent(url.username)] : []),
      ...(url.port ? ['-p', url.port] : []),
      ...['-T', '-L', `${socketPath}:${remoteSocket}`],
      ...['--', url.hostname.replace(/^\[(.*)\]$/, '$1'), 'echo connected && cat'],
    ],
    { detached: true, reject: false },
  );
  const close = async () => {
    ssh.kill();
    await ssh;
    await rm(folder, { recursive: true, force: true });
  };
  const connected = once(createInterface({ input: ssh.stdout }), 'line').then(() => undefined);
  const ended = await Promise.race([connected, ssh]);
  if (ended === undefined) return { socketPath, close };
  await close();
  throw new Error(ended.stderr?.trim() || `ssh failed: ${ended.code ?? ended.exitCode}`);
}

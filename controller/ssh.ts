import { connect, type Socket } from 'node:net';
import { ControlPort } from '../protocols/control-plane.js';
import type { ControllerConfig } from '../protocols/controller-config.js';

const TIMEOUT_MS = 10_000;
const FIRST_REDIAL_MS = 15;
const LONGEST_REDIAL_MS = 500;

export type RunOverSsh = (ip: string, command: string) => Promise<string>;

/** Runs commands as root on switches that present the lab's host key. */
export function sshRunner(keys: ControllerConfig['ssh'], port: number = ControlPort.ssh): RunOverSsh {
  return async (ip, command) => {
    const { default: ssh2 } = await import('ssh2');
    const client = new ssh2.Client();
    const socket = await dial(ip, port);
    let deadline: NodeJS.Timeout | undefined;
    try {
      return await new Promise<string>((resolve, reject) => {
        deadline = setTimeout(() => reject(new Error(`${ip} did not finish in ${TIMEOUT_MS} ms`)), TIMEOUT_MS);
        socket.on('error', reject);
        client.on('error', reject).on('close', () => reject(new Error(`${ip} closed the connection`)));
        client.on('ready', () =>
          client.exec(command, (error, channel) => {
            if (error) return reject(error);
            let [printed, complaints] = ['', ''];
            channel.on('data', (chunk: Buffer) => (printed += chunk));
            channel.stderr.on('data', (chunk: Buffer) => (complaints += chunk));
            channel.on('close', (code: number | null) =>
              code === 0 ? resolve(printed) : reject(new Error(`exit code ${code} on ${ip}: ${complaints.trim()}`)),
            );
          }),
        );
        client.connect({
          sock: socket,
          username: 'root',
          privateKey: keys.privateKey,
          authHandler: ['publickey'],
          algorithms: { serverHostKey: ['ssh-ed25519'] },
          hostVerifier: (key: Buffer) => key.toString('base64') === keys.switchHostKey,
        });
      });
    } finally {
      clearTimeout(deadline);
      client.end();
      socket.destroySoon();
    }
  };
}

/**
 * A switch takes its address a few milliseconds after the lease, and TCP repeats a SYN that came too early only after a
 * second. So further connections are started at growing intervals, and the first to open is used.
 */
function dial(host: string, port: number): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const attempts: Socket[] = [];
    const deadline = performance.now() + TIMEOUT_MS;
    let timer: NodeJS.Timeout | undefined;
    const end = (outcome: Socket | Error) => {
      clearTimeout(timer);
      for (const attempt of attempts) if (attempt !== outcome) attempt.destroy();
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    };
    const attempt = (patienceMs: number) => {
      if (performance.now() > deadline) return end(new Error(`${host} does not answer`));
      const socket = connect({ host, port, noDelay: true }, () => end(socket)).once('error', end);
      attempts.push(socket);
      timer = setTimeout(attempt, patienceMs, Math.min(LONGEST_REDIAL_MS, patienceMs * 1.6));
    };
    attempt(FIRST_REDIAL_MS);
  });
}

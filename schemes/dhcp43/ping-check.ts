import type { Leadership, Lease } from '../index.js';

const WAIT_SECONDS = 1;

/** Resolves with true when nobody has answered a ping to the address within the paper's wait. */
export async function isUnanswered(
  { log, run }: Pick<Leadership, 'log' | 'run'>,
  { mac, ip }: Lease,
): Promise<boolean> {
  const { exitCode, stderr } = await run(['busybox', 'ping', '-q', '-c', '1', '-W', String(WAIT_SECONDS), ip]);
  const warn = (message: string) => log({ event: 'warning', switch: mac, message });
  // Silence ends ping with exit code 1 and no complaint.
  if (exitCode === 0) warn(`${ip} answers a ping, so it is not offered`);
  else if (stderr || exitCode !== 1) warn(`cannot ping ${ip}: ${stderr.trim() || `exit code ${exitCode}`}`);
  return exitCode !== 0;
}

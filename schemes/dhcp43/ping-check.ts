import { execFile } from 'node:child_process';
import type { Leadership, Lease } from '../index.js';

const WAIT_SECONDS = 1;

/** Resolves with true when nobody has answered a ping to the address within the paper's wait. */
export function isUnanswered({ log }: Pick<Leadership, 'log'>, { mac, ip }: Lease): Promise<boolean> {
  return new Promise((resolve) => {
    execFile('busybox', ['ping', '-q', '-c', '1', '-W', String(WAIT_SECONDS), ip], (error, _, complaint) => {
      // Silence ends ping with exit code 1 and no complaint.
      if (!error) log({ event: 'warning', switch: mac, message: `${ip} answers a ping, so it is not offered` });
      else if (complaint || error.code !== 1) {
        log({ event: 'warning', switch: mac, message: `cannot ping ${ip}: ${complaint.trim() || error.message}` });
      }
      resolve(error !== null);
    });
  });
}

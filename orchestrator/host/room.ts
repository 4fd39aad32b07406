import { setTimeout as sleep } from 'node:timers/promises';
import { readCoreTimes } from './proc.js';

const LOOK_MS = 2000;
/** Building a lab fills the cores for a while, and the labs at work must have had their share before it does. */
const LEAST_IDLE = 0.45;

/** Watches this machine for a moment, and tells whether a further lab may start beside those that run. */
export async function hasRoomForALab(): Promise<boolean> {
  const [before, start] = [readCoreTimes(), performance.now()];
  await sleep(LOOK_MS);
  const { cores, idleMs } = readCoreTimes();
  return idleMs - before.idleMs >= LEAST_IDLE * cores * (performance.now() - start);
}

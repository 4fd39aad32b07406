import { setTimeout as sleep } from 'node:timers/promises';
import { shareAmong } from './auto.js';
import { readCoreTimes, useBetween } from './proc.js';

const LOOK_MS = 2000;
/** Building a lab fills the cores for a while, and the labs at work must have had their share before it does. */
const LEAST_IDLE = 0.45;

/** Many labs are each slowed to get by on less, so more of them may fill more of the host. */
export const idleNeededAmong = (labs: number): number => Math.min(LEAST_IDLE, shareAmong(labs));

/** Watches this machine for a moment, and tells whether a further lab may start, of `labs` at most. */
export async function hasRoomForALab(labs = 1): Promise<boolean> {
  const [before, start] = [readCoreTimes(), performance.now()];
  await sleep(LOOK_MS);
  const { cores, idle } = useBetween(before, readCoreTimes(), performance.now() - start);
  return idle >= idleNeededAmong(labs) * cores;
}

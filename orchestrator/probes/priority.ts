import { writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';

/** The niceness of what must be on time: about ten times the usual share of a busy core. */
export const PUNCTUAL_NICENESS = -10;

/** For a program that sends probes: one that is held up on either side of a gap would add its delay to the outage. */
export function askToRunOnTime(): void {
  try {
    setPriority(PUNCTUAL_NICENESS);
    // Linux ranks sessions first, and their threads second.
    writeFileSync('/proc/self/autogroup', String(PUNCTUAL_NICENESS));
  } catch {
    // Not every host allows it. The outage is then overstated more often, but never understated.
  }
}

import type { LabClock } from '../clock.js';
import type { Capacity } from '../lab.js';

type Clock = Pick<LabClock, 'realMs'>;

/** For a port that has queues but no limit. */
const FULL_SPEED = 10e9;
/** A UDP packet with this number as the third word of its payload passes a port's queues by, and takes no capacity. */
export const PAST_QUEUES = 0xb9a55ed1;
const PASSES_QUEUES = `match ip protocol 17 0xff match u32 0x${PAST_QUEUES.toString(16)} 0xffffffff at 36`;
const HTB_CLASS = /^class htb (\S+) (?:root|parent (\S+)).*?(?: prio (\d+))? rate (\S+) ceil (\S+)/;

const hostRate = (bitsPerSecond: number, clock: Clock) =>
  `${Math.max(8, Math.round(bitsPerSecond / clock.realMs(1)))}bit`;

/** The `tc` commands that give a new interface its capacity. A controller may divide the one class further. */
export function shaping(device: string, capacity: Capacity | undefined, clock: Clock): string[] {
  if (!capacity) return [];
  return [
    `qdisc add dev ${device} root handle 1: htb default 1`,
    `class add dev ${device} parent 1: classid 1:1 htb rate ${hostRate(capacity.bitsPerSecond, clock)} quantum 1600`,
    `qdisc add dev ${device} parent 1:1 pfifo limit ${capacity.bufferFrames}`,
    // HTB sends at once what is classified to its own handle.
    `filter add dev ${device} parent 1: prio 1 protocol ip u32 ${PASSES_QUEUES} flowid 1:0`,
  ];
}

/** The same for an interface in use, whose `classes` are as `tc class show` prints them. They keep their priorities. */
export function reshaping(
  device: string,
  classes: readonly string[],
  capacity: Capacity | undefined,
  clock: Clock,
): string[] {
  const ceiling = hostRate(capacity?.bitsPerSecond ?? FULL_SPEED, clock);
  const changes = classes.flatMap((line) => {
    const [, id, parent = '1:', priority = 0, oldRate, oldCeiling] = HTB_CLASS.exec(line) ?? [];
    const speed = `rate ${oldRate === oldCeiling ? ceiling : oldRate} ceil ${ceiling}`;
    return id
      ? [`class change dev ${device} parent ${parent} classid ${id} htb ${speed} prio ${priority} quantum 1600`]
      : [];
  });
  return changes.length > 0 ? changes : shaping(device, capacity, clock);
}

import type { TrafficSettings } from '../../scenario/traffic-keys.js';

/** Above this share of busy cores, frames wait for the host. */
export const SATURATED = 0.9;
/** The trickle of fewer flows takes too little to be worth advising against. */
const MANY_FLOWS = 1000;

/** Advises only what would help this scenario. */
export function saturationNote({ load, flows }: Pick<TrafficSettings, 'load' | 'flows'>, slowdown: number): string {
  const mends = [
    'Stop other programs',
    `set a slowdown above ${slowdown}`,
    ...(load > 0 ? ["lower the links' bandwidth"] : []),
    ...(flows >= MANY_FLOWS ? ['use fewer flows'] : []),
  ];
  return `The host's CPU was saturated while the traffic ran. ${mends.slice(0, -1).join(', ')}, or ${mends.at(-1)}.`;
}

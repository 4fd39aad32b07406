import type { HostSample } from '../../results/host-report.js';
import type { TrafficSettings } from '../../scenario/keys/traffic-keys.js';
import { sumOver } from './strain.js';

/** Above this share of busy cores, frames wait for the host. */
export const SATURATED = 0.9;
/** The trickle of fewer flows takes too little to be worth advising against. */
const MANY_FLOWS = 1000;

/** The share of the cores that was not idle, on the machine that the nodes run on. Stolen time counts as busy. */
export function busyShare(samples: readonly HostSample[], from: number, to: number): number | null {
  const span = { name: 'traffic', from, to };
  const capacity = sumOver(samples, span, ({ cores }) => cores);
  return capacity > 0 ? Math.round(100 * (1 - sumOver(samples, span, ({ idle }) => idle) / capacity)) / 100 : null;
}

/** Advises only what would help this scenario. */
export function saturationNote({ load, flows }: Pick<TrafficSettings, 'load' | 'flows'>, slowdown: number): string {
  const mends = [
    'Stop other programs',
    `set a slowdown above ${slowdown}`,
    ...(load > 0 ? ["lower the links' bandwidth"] : []),
    ...(flows >= MANY_FLOWS ? ['use fewer flows'] : []),
  ];
  return `${mends.slice(0, -1).join(', ')}, or ${mends.at(-1)}. The host's CPU was saturated while the traffic ran.`;
}

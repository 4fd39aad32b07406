import { CONTROLLER_NICENESS } from '../backend.js';

/** Stated for every container, because under cgroup v2 one without shares weighs more than one with these. */
export const USUAL_SHARES = 1024;
const CONTROLLER_FACTOR = 1.25 ** -CONTROLLER_NICENESS;

/**
 * `usualWeight` is the `cpu.weight` that the usual shares became under cgroup v2. Older runtimes convert in proportion,
 * to 39. Newer ones make it 100, by log10(weight) = (L² + 125 L) / 612 - 7 / 34, where L = log2(shares).
 */
export function controllerShares(usualWeight: number): number {
  if (usualWeight !== 100) return Math.round(USUAL_SHARES * CONTROLLER_FACTOR);
  const constant = 612 * (Math.log10(usualWeight * CONTROLLER_FACTOR) + 7 / 34);
  return Math.round(2 ** ((Math.sqrt(125 ** 2 + 4 * constant) - 125) / 2));
}

import type { Link, LinkFacts, Topology } from './graph.js';

/** Degrees on the globe, or kilometres on a plane. */
export type Place =
  { readonly longitude: number; readonly latitude: number } | { readonly x: number; readonly y: number };

/** Light in glass covers a kilometre in 5 µs. */
const MS_PER_KM = 0.005;
const EARTH_RADIUS_KM = 6371;

/** Each link's one-way delay, by link index; or the first link for which the topology has neither delay nor length. */
export function distanceDelays({ links, linkFacts }: Topology): { delaysMs: number[] } | { lacking: Link } {
  const delaysMs: number[] = [];
  for (const [index, link] of links.entries()) {
    const delayMs = delayOf(linkFacts?.[index]);
    if (delayMs === undefined) return { lacking: link };
    delaysMs.push(delayMs);
  }
  return { delaysMs };
}

/** The stated delay, or else that of the link's length, to the nanosecond. */
export function delayOf({ delayMs, lengthKm }: LinkFacts = {}): number | undefined {
  return delayMs ?? (lengthKm === undefined ? undefined : Number((lengthKm * MS_PER_KM).toFixed(6)));
}

/** Half way, by factors, between the right unit and one that is a thousand times too small. */
export const TOO_FAST = 1 / 30;

/** The stated delays over those of light in glass, for the links that have both a delay and a length. */
export function delayRatio(linkFacts: readonly LinkFacts[]): number | undefined {
  let [stated, expected] = [0, 0];
  for (const { delayMs, lengthKm } of linkFacts) {
    if (!delayMs || !lengthKm) continue;
    stated += delayMs;
    expected += lengthKm * MS_PER_KM;
  }
  return expected > 0 ? stated / expected : undefined;
}

/** To the metre, along a great circle on the globe. Undefined unless both places are known and of one kind. */
export function kilometresBetween(from?: Place, to?: Place): number | undefined {
  if (!from || !to) return undefined;
  if ('x' in from) return 'x' in to ? Number(Math.hypot(to.x - from.x, to.y - from.y).toFixed(3)) : undefined;
  if ('x' in to) return undefined;
  const radians = (degrees: number) => (degrees * Math.PI) / 180;
  const haversine = (degrees: number) => Math.sin(radians(degrees) / 2) ** 2;
  const chord =
    haversine(to.latitude - from.latitude) +
    Math.cos(radians(from.latitude)) * Math.cos(radians(to.latitude)) * haversine(to.longitude - from.longitude);
  return Number((2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, chord)))).toFixed(3));
}

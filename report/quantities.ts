import { METRIC_LABELS, metricLabel } from '../orchestrator/results/metric-labels.js';
import type { Metrics } from '../orchestrator/results/result.js';
import { rounded as roundedNumber } from '../orchestrator/sweep/statistics.js';

export const NOT_MEASURED = '–';

export function rounded(value: number | null | undefined): number | null {
  return typeof value === 'number' ? roundedNumber(value) : null;
}

export function duration(ms: number): string {
  return Math.abs(ms) < 1000 ? `${rounded(ms)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function metricHeading(path: string): string {
  const { name, unit } = metricLabel(path);
  return unit ? `${name} (${unit})` : name;
}

/** What the papers' abbreviations stand for. */
const SPELLED_OUT = {
  GBCT: 'global bootstrapping convergence time',
  FTO: 'flow table occupancy',
  TEXT: 'the time to extend the network',
};

/** For a reader who has not met the metric; null for one without an entry. */
export function metricMeaning(path: string): string | null {
  const { name, meaning } = metricLabel(path);
  return meaning && [...abbreviationsIn([name]), `${meaning}.`].join(' ');
}

/** A sentence for each abbreviation in these texts. */
export function abbreviationsIn(texts: readonly string[]): string[] {
  const words = new Set(texts.flatMap((text) => text.split(/\W/)));
  return Object.entries(SPELLED_OUT).flatMap(([short, long]) => (words.has(short) ? `${short} is ${long}.` : []));
}

/** The papers' metrics first, the lab's own overhead after them, then those without an entry. */
export function byImportance(paths: Iterable<string>): string[] {
  const all = new Set(paths);
  return [...new Set([...[...METRIC_LABELS.keys()].filter((path) => all.has(path)), ...all])];
}

function numbersByPath(value: unknown, path: string[]): [string, number][] {
  if (typeof value === 'number') return [[path.join('.'), value]];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => numbersByPath(child, [...path, key]));
}

/** Every number among a run's metrics, by its path and in order of importance. */
export function metricValues(metrics: Metrics): Map<string, number> {
  const numbers = new Map(numbersByPath(metrics, []));
  return new Map(byImportance(numbers.keys()).map((path) => [path, numbers.get(path) as number]));
}

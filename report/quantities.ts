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

export interface Metric {
  name: string;
  unit: string | null;
  meaning: string | null;
}

const METRICS = new Map<string, [name: string, unit: string | null, meaning: string]>([
  ['gbctMs', ['GBCT', 'ms', 'First switch observed, until all hold their final control rules']],
  ['sessionsMs', ['All sessions', 'ms', 'First switch observed, until the last has an OpenFlow session']],
  ['fto.mean', ['Mean FTO', 'entries', 'Flow entries per switch after convergence']],
  ['textMs', ['TEXT', 'ms', 'An added switch observed, until it holds its control rules']],
  ['outageMs', ['Control outage', 'ms', 'The longest gap in control-path probes, over all events']],
  ['dataOutageMs', ['Data outage', 'ms', "The longest gap in probes on hosts' flows, over all events"]],
  ['flowSetupMs', ['Flow set-up', 'ms', "A new flow's first packet sent, until it arrives"]],
  ['achievedLoad', ['Achieved load', null, 'What reached the loaded links, as a share of their bandwidth']],
  ['bfdFalseAlarms', ['BFD false alarms', null, 'Times that BFD took a working link for dead']],
  ['leaderFailoverMs', ['Leader failover', 'ms', 'The longest change of leader, over all events']],
  ['settledMs', ['Settling time', 'ms', 'The longest time from an event until the network had settled']],
  ['lostProbes', ['Lost probes', null, 'Control-path probes without an answer, over all events']],
  ['sessionsDropped', ['Sessions dropped', null, 'OpenFlow sessions lost, over all events']],
  ['fto.min', ['Least FTO', 'entries', 'Flow entries in the emptiest switch']],
  ['fto.max', ['Greatest FTO', 'entries', 'Flow entries in the fullest switch']],
  ['coldStartMs', ['Cold start', 'ms', 'Controllers started, until the end of GBCT']],
  ['labUpMs', ['Lab up', 'ms', 'Command started, until all switches are booted and wired']],
]);

/** A metric without an entry above, such as a scheme's own, goes by its path. */
export function metricNamed(path: string): Metric {
  const [name, unit, meaning] = METRICS.get(path) ?? [path, path.endsWith('Ms') ? 'ms' : null, null];
  return { name, unit, meaning };
}

export function metricHeading(path: string): string {
  const { name, unit } = metricNamed(path);
  return unit ? `${name} (${unit})` : name;
}

/** The papers' metrics first, the lab's own overhead after them, then those without an entry. */
export function byImportance(paths: Iterable<string>): string[] {
  const all = new Set(paths);
  return [...new Set([...[...METRICS.keys()].filter((path) => all.has(path)), ...all])];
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

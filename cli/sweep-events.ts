import { metricAt } from '../orchestrator/results/metric-paths.js';
import type { EventResult, Result } from '../orchestrator/results/result.js';
import { withShownNames } from '../orchestrator/scenario/shown-names.js';
import type { Table } from '../orchestrator/study/study-result.js';
import { describeSample } from '../orchestrator/sweep/statistics.js';
import type { Statistics, SweepResult } from '../orchestrator/sweep/sweep-result.js';
import { groupBy } from '../protocols/group-by.js';

type Column = readonly [heading: string, path: string, factor?: number];

const COLUMNS: readonly Column[] = [
  ['sent', 'ping.sent'],
  ['answered', 'ping.received'],
  ['min ms', 'ping.minMs'],
  ['max ms', 'ping.maxMs'],
  ['Mbit/s', 'run.bitsPerSecond', 1e-6],
  ['data outage ms', 'dataOutageMs'],
  ['control outage ms', 'outageMs'],
];

/** What pings and commands gave, with the faults between them: a row for each event of each case. */
export function eventsTable({ keys, runs }: SweepResult, show: (of: Statistics) => string | null): Table | undefined {
  const events = runs.flatMap(({ result }) => result.events);
  if (!events.some(({ ping, run }) => ping ?? run)) return undefined;
  const own = new Set(events.flatMap(({ run }) => Object.keys(run?.figures ?? {})));
  const columns = [...COLUMNS, ...[...own].map((name): Column => [name, `run.figures.${name}`])];
  const rows = [...groupBy(runs, (run) => run.case).values()].flatMap((group) => {
    const results = group.map(({ result }) => result);
    return group[0].result.events.flatMap((event, index) => {
      // A server that was ended with the run would only repeat its last client's figure.
      if (event.run?.exitCode === null && !event.run.figures) return [];
      const cells = columns.map(([, path, factor = 1]) => {
        const sample = results.flatMap((result) => metricAt(result, `events.${index}.${path}`) ?? []);
        return sample.length > 0 ? show(describeSample(sample.map((value) => value * factor))) : null;
      });
      const names = [...keys.map((key) => group[0].values[key] ?? null), nameOf(event, index, results)];
      return cells.some((cell) => cell !== null) ? [[...names, ...cells]] : [];
    });
  });
  const headings = [...keys, 'event', ...columns.map(([heading]) => heading)];
  const used = <Cell>(row: readonly Cell[]) => row.filter((_, column) => rows.some((each) => each[column] !== null));
  return rows.length > 0
    ? { id: 'events', title: 'Events', note: null, columns: used(headings), rows: rows.map(used) }
    : undefined;
}

function nameOf({ kind, target }: EventResult, index: number, results: readonly Result[]): string {
  if (results.some(({ events }) => events[index]?.target !== target)) return `${kind} random`;
  const labels = Object.fromEntries(results[0]?.switches.map(({ name, label }) => [name, label ?? name]) ?? []);
  return `${kind} ${withShownNames({ labels }, target)}`;
}

import { max, mean, min, sum } from 'simple-statistics';
import { groupBy } from '../../protocols/group-by.js';
import { metricAt } from '../results/metric-paths.js';
import type { EventResult, Result, SwitchResult } from '../results/result.js';
import { label, selects, valueAt } from '../sweep/selector.js';
import type { SweepRun } from '../sweep/sweep-result.js';
import type { PaperTable, Query } from './paper-file.js';

const TAKE = { mean, min, max };

/** Fields that follow from a run's network. Switches that an event added do not count. */
export const NETWORK_FIELDS: Readonly<Record<string, (switches: SwitchResult[]) => number | null>> = {
  size: (switches) => switches.length,
  depth: (switches) =>
    switches.some(({ hops }) => hops === null) ? null : Math.max(...switches.map(({ hops }) => hops ?? 0)),
};

/** The values of a query for one combination of the fields it is grouped by. */
export interface Group {
  readonly key: readonly (string | number)[];
  /** One for each repetition. Switches of one run are not independent, so they never count as repetitions. */
  readonly values: number[];
  /** The repetition that each value is of. */
  readonly repetitions: number[];
  /** The seeds of the runs behind each value. */
  readonly seeds: number[][];
  readonly cases: string[];
}

/** A run, or one of its switches or campaign steps. */
interface Observation {
  readonly run: SweepRun;
  readonly item?: SwitchResult | EventResult;
}

/** `inner` with what it leaves out taken from `outer`. */
export function refine(outer: Query, inner: Query): Query {
  const { metric, take, unit, over, minus } = { ...outer, ...inner };
  return { metric, take, unit, over, minus, where: { ...outer.where, ...inner.where } };
}

/** The one or two plain queries that a query's values come from. */
export function operands(query: Query): Query[] {
  const other = query.over ?? query.minus;
  return other ? [query, refine(query, other)] : [query];
}

/** For means and their intervals, so the values of a group are all of the same cases. */
export function measure(runs: readonly SweepRun[], query: Query, by: readonly string[]): Group[] {
  const sides = operands(query).map((operand) => ofSameCases(perRepetition(runs, operand, by)));
  return groupsOf(query, sides);
}

/** For a bound on every run, which none may escape. */
export function measureAll(runs: readonly SweepRun[], query: Query, by: readonly string[]): Group[] {
  const sides = operands(query).map((operand) => perRepetition(runs, operand, by));
  return groupsOf(query, sides);
}

type Cells = ReturnType<typeof perRepetition>;

/** A repetition that lacks some of its group's cases measures something else than the fullest does. */
function ofSameCases(cells: Cells): Cells {
  const groups = groupBy([...cells], ([, { key }]) => JSON.stringify(key));
  return new Map(
    [...groups.values()].flatMap((group) => {
      const fullest = group.map(([, { cases }]) => cases).reduce((most, own) => (own.size > most.size ? own : most));
      return group.filter(([, { cases }]) => [...fullest].every((one) => cases.has(one)));
    }),
  );
}

function groupsOf(query: Query, [own, other]: readonly Cells[]): Group[] {
  const cells = [...(own ?? [])].flatMap(([id, { key, repetition, seeds, cases, value }]) => {
    const operand = other?.get(id);
    const second = operand?.value ?? Number.NaN;
    const result = query.over ? value / second : query.minus ? value - second : value;
    if (!Number.isFinite(result)) return [];
    const scaled = query.unit === 's' && !query.over ? result / 1000 : result;
    return { key, repetition, seeds, cases: [...cases, ...(operand?.cases ?? [])], value: scaled };
  });
  const groups = [...groupBy(cells, ({ key }) => JSON.stringify(key)).values()];
  return groups.map((unordered) => {
    const group = unordered.toSorted((a, b) => a.repetition - b.repetition);
    return {
      key: unordered[0].key,
      values: group.map(({ value }) => value),
      repetitions: group.map(({ repetition }) => repetition),
      seeds: group.map(({ seeds }) => seeds),
      cases: [...new Set(group.flatMap(({ cases }) => cases))],
    };
  });
}

/** Each row of a paper's table, with our values if the runs have them. */
export function publishedValues(table: PaperTable, runs: readonly SweepRun[]) {
  return table.rows.map((row) => {
    const [ours] = measure(runs, refine(table, row), []);
    const values = Object.values(row.where ?? {});
    return { name: row.name ?? values.map(label).join(', '), paper: row.paper, ours };
  });
}

export const unitOf = ({ unit, over }: Query): string => (unit && !over ? ` ${unit}` : '');

export function hasValue(run: SweepRun, query: Query): boolean {
  return perRepetition([run], query, []).size > 0;
}

export function fieldsOf(metric: Query['metric']): string[] {
  return [metric].flat().filter((term) => typeof term === 'string');
}

function perRepetition(
  runs: readonly SweepRun[],
  { metric = '', where = {}, take = 'mean' }: Query,
  by: readonly string[],
) {
  const points = runs
    .filter(({ values }) => selects(where, values))
    .flatMap((run) => observe(run, fieldsOf(metric)[0] ?? ''))
    .flatMap((observation) => {
      const terms = [metric].flat().map((term) => (typeof term === 'number' ? term : fieldOf(observation, term)));
      const key = by.flatMap((field) => fieldOf(observation, field) ?? []);
      if (!terms.every((term) => typeof term === 'number') || key.length < by.length) return [];
      const { repetition, seed, case: name } = observation.run;
      return { id: JSON.stringify([key, repetition]), key, repetition, seed, case: name, value: sum(terms) };
    });
  const groups = [...groupBy(points, ({ id }) => id)];
  return new Map(
    groups.map(([id, group]) => {
      const cases = new Set(group.map((point) => point.case));
      const seeds = [...new Set(group.map(({ seed }) => seed))].sort((a, b) => a - b);
      return [id, { ...group[0], cases, seeds, value: TAKE[take](group.map(({ value }) => value)) }];
    }),
  );
}

const firstSwitches = (result: Result) => result.switches.filter(({ added }) => !added);

function observe(run: SweepRun, metric: string): Observation[] {
  if (metric.startsWith('switch.')) return firstSwitches(run.result).map((item) => ({ run, item }));
  if (metric.startsWith('step.'))
    return run.result.events.flatMap((event) => event.steps ?? [event]).map((item) => ({ run, item }));
  return [{ run }];
}

function fieldOf({ run, item }: Observation, field: string): string | number | null {
  const [scope, ...path] = field.split('.');
  if (scope === 'switch' || scope === 'step') {
    const value = path.reduce<unknown>((parent, key) => (parent ? Reflect.get(Object(parent), key) : undefined), item);
    if (Array.isArray(value)) return value.length;
    return typeof value === 'number' || typeof value === 'string' ? value : null;
  }
  const text = valueAt(run.values, field);
  if (text !== undefined) return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text;
  const ofNetwork = NETWORK_FIELDS[field];
  return ofNetwork ? ofNetwork(firstSwitches(run.result)) : metricAt(run.result, field);
}

import type { LogRecord } from '../../../protocols/controller-log.js';
import { schemeOf } from '../../../schemes/registry.js';
import { distances } from '../../../topologies/traversal.js';
import { elapsed, largest } from '../../results/figures.js';
import type { Metrics, RouteResult, SwitchResult } from '../../results/result.js';
import type { TablesByName } from '../../testbed/flow-tables.js';
import { RunFailure } from '../../testbed/outcomes.js';
import { listOf } from '../../wording.js';
import type { BuiltinContext } from './context.js';
import { milestonesOf } from './milestones.js';

/** The rows of these switches, from the records so far. */
export function switchResults(
  run: BuiltinContext,
  names: readonly string[],
  tables: TablesByName | undefined,
): SwitchResult[] {
  const { wiring, scenario, state } = run;
  const { origin } = state;
  const milestones = milestonesOf(state.history);
  const hops = hopsFromFirstLeader(run);
  const own = schemeMeasures(run)?.switches;
  const original = new Set(scenario.topology.switches);
  return names.map((name) => {
    const mac = wiring.macOf(name);
    const { ip, observed, leased, session, ready } = milestones.get(mac) ?? {};
    return {
      name,
      label: scenario.topology.labels?.[name] ?? null,
      mac,
      ip: ip ?? null,
      hops: hops.get(name) ?? null,
      observedMs: elapsed(origin, observed),
      leasedMs: elapsed(origin, leased),
      sessionMs: elapsed(origin, session),
      readyMs: tables?.has(name) ? elapsed(origin, ready) : null,
      flows: tables?.get(name)?.flows ?? null,
      added: !original.has(name),
      scheme: own?.get(mac) ?? {},
    };
  });
}

function hopsFromFirstLeader({ wiring, state }: BuiltinContext): Map<string, number> {
  if (wiring.management) return new Map(wiring.switches.map((name) => [name, 1]));
  const graph = {
    switches: wiring.switches,
    links: wiring.links.flatMap((link) => (wiring.isBorder(link) ? [] : [link.ends])),
  };
  const hops = new Map<string, number>();
  for (const { event, controller } of state.history) {
    const home = event === 'leading' ? wiring.controllers.find(({ name }) => name === controller)?.at.node : undefined;
    if (home === undefined || hops.has(home)) continue;
    for (const [name, distance] of distances(graph, home)) hops.set(name, distance + 1);
  }
  return hops;
}

function schemeMeasures({ scenario, state }: BuiltinContext) {
  const { origin } = state;
  if (origin === undefined) return undefined;
  const fromOrigin = (record: LogRecord): LogRecord => ({ ...record, at: record.at - origin });
  return schemeOf(scenario).measure?.(state.history.map(fromOrigin));
}

/** For a network that has just converged, with `switches` as `switchResults` gives them now. */
export function bootstrapMetrics(run: BuiltinContext, switches: readonly SwitchResult[]): Partial<Metrics> {
  const managed = switches.filter(({ flows }) => flows !== null);
  const gbctMs = largest(managed.map(({ readyMs }) => readyMs));
  const { controllersStartedAt } = run;
  const { origin } = run.state;
  return {
    coldStartMs: gbctMs === null || origin === undefined ? null : elapsed(controllersStartedAt, origin + gbctMs),
    sessionsMs: largest(managed.map(({ sessionMs }) => sessionMs)),
    gbctMs,
    scheme: schemeMeasures(run)?.run ?? {},
  };
}

export function requireWithinBounds({ state, wiring }: BuiltinContext, tables: TablesByName): void {
  for (const [name, { flows }] of tables) {
    const bound = state.intents.get(wiring.macOf(name))?.bound;
    if (bound !== undefined && flows > bound) {
      throw new RunFailure(`${name} holds ${flows} entries, more than the paper's bound of ${bound}.`);
    }
  }
}

/** Says where the topology gives less protection than was asked for. */
export function disjointnessNotes(routes: readonly RouteResult[], k: number): string[] {
  const note = (kind: RouteResult['disjoint'], advice: string, text: string) => {
    const pairs = routes.filter(({ disjoint }) => disjoint === kind).map(({ from, to }) => `${from}-${to}`);
    return pairs.length > 0 ? [`${advice} ${pairs.length} of ${routes.length} pairs ${text}: ${listOf(pairs)}.`] : [];
  };
  return [
    ...note(
      'partly',
      'Expect some link failures to interrupt control traffic.',
      k === 0
        ? 'have paths that the scheme marks as sharing a link'
        : `do not have ${k + 1} disjoint paths, and use as many as there are`,
    ),
    ...note(
      'links',
      'Expect some switch failures to interrupt control traffic.',
      'have paths that share no link but cross the same switch',
    ),
  ];
}

import { distances } from '../../../topologies/traversal.js';
import type { Outside } from '../../measuring/outside/outside.js';
import { probeEndToEnd } from '../../measuring/probes/end-to-end-probes.js';
import { elapsed, largest, smallest, total } from '../../results/figures.js';
import type { SwitchResult } from '../../results/result.js';
import type { RunContext } from '../../testbed/context.js';
import { attendedSwitches, type EventAccount, type Measures } from '../../testbed/control-plane.js';
import type { TablesByName } from '../../testbed/flow-tables.js';
import type { FactoryState } from './factory-state.js';
import { Inspection } from './inspection.js';

/** What can be said of a controller from outside. It reports no switch as observed, so GBCT and TEXT stay null. */
export function externalMeasures(run: RunContext, outside: Outside, factory: FactoryState, port: number): Measures {
  const inspection = new Inspection(run, outside, factory);
  return {
    switches: (names, tables) => switchResults(run, outside, factory, names, tables),
    bootstrap: () => ({}),
    probe: async (event) => inspection.besides(await probeEndToEnd(run, event, port)),
    follow: () => follow(outside),
    inspect: (moment) => inspection.look(moment),
    notes: () => inspection.notes(),
  };
}

function switchResults(
  { scenario, wiring, controllersStartedAt: origin }: RunContext,
  outside: Outside,
  factory: FactoryState,
  names: readonly string[],
  tables: TablesByName | undefined,
): SwitchResult[] {
  const graph = { switches: wiring.switches, links: wiring.links.map(({ ends }) => ends) };
  const fromControllers = wiring.controllers.map(({ at }) => distances(graph, at.node));
  const firstSessions = new Map(
    outside.sessionChanges.toReversed().flatMap((each) => (each.open ? [[each.switch, each.at]] : [])),
  );
  const original = new Set(scenario.topology.switches);
  return names.map((name) => {
    const distance = wiring.management ? 0 : smallest(fromControllers.map((each) => each.get(name)));
    const changedMs = elapsed(origin, outside.tablesChangedAt(name));
    return {
      name,
      label: scenario.topology.labels?.[name] ?? null,
      mac: wiring.macOf(name),
      ip: factory.ipOf(name),
      hops: distance === null ? null : distance + 1,
      observedMs: null,
      leasedMs: null,
      sessionMs: elapsed(origin, firstSessions.get(name)),
      readyMs: tables?.has(name) && changedMs !== null && changedMs >= 0 ? changedMs : null,
      flows: tables?.get(name)?.flows ?? null,
      added: !original.has(name),
      scheme: {},
    };
  });
}

function follow(outside: Outside): EventAccount {
  const known = { sessions: outside.sessionChanges.length, tables: outside.tableChanges.length };
  const sessions = () => outside.sessionChanges.slice(known.sessions);
  const tables = () => outside.tableChanges.slice(known.tables);
  return {
    harm({ before, after }) {
      const [connectedBefore, connectedAfter] = [before.connectivity(), after.connectivity()];
      const ended = sessions().filter(({ open }) => !open);
      const attended = new Set(attendedSwitches(after));
      return {
        sessionsDropped: ended.filter(
          ({ switch: name, controller }) => connectedBefore(name, controller) && connectedAfter(name, controller),
        ).length,
        sessionsEnded: ended.length,
        sessionsOpened: sessions().length - ended.length,
        ruleChanges: total(tables().map(({ entries }) => entries)) ?? 0,
        cutOff: after.workingGraph().switches.filter((name) => !attended.has(name)),
      };
    },
    recovery({ at }) {
      const moments = [...tables(), ...sessions().filter(({ open }) => open)].map((each) => each.at);
      return { settledMs: elapsed(at, largest([at, ...moments]) ?? at) };
    },
  };
}

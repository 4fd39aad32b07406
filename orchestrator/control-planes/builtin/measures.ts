import { probeRoutes } from '../../probes/route-probes.js';
import type { Measures } from '../control-plane.js';
import { bootstrapMetrics, disjointnessNotes, requireWithinBounds, switchResults } from './bootstrap-measures.js';
import type { BuiltinContext } from './context.js';
import { harmDone, recoveryTimes } from './event-measures.js';

/** Our controller's own account of a run. */
export function builtinMeasures(run: BuiltinContext): Measures {
  const { history } = run.state;
  return {
    switches: (names, tables) => switchResults(run, names, tables),
    bootstrap: (rows) => bootstrapMetrics(run, rows),
    requireWithinBounds: (tables) => requireWithinBounds(run, tables),
    probe: (event) => probeRoutes(run, event),
    follow() {
      const first = history.length;
      return {
        harm: (aftermath) => harmDone(aftermath, history.slice(first)),
        recovery: (aftermath) => recoveryTimes(aftermath, history.slice(first)),
      };
    },
    notes(routes) {
      const warnings = history.filter((record) => record.event === 'warning');
      const warned = `The controllers logged ${warnings.length} warning(s) in events.jsonl, the first: ${warnings[0]?.message}`;
      return [...disjointnessNotes(routes, run.scenario.resilience.k), ...(warnings.length > 0 ? [warned] : [])];
    },
  };
}

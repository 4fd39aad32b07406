import type { Measures } from '../../testbed/control-plane.js';
import { bootstrapMetrics, disjointnessNotes, requireWithinBounds, switchResults } from './bootstrap-measures.js';
import type { BuiltinContext } from './context.js';
import { harmDone, recoveryTimes } from './event-measures.js';
import { probeRoutes } from './route-probes.js';

/** Our controller needs none of the lab's compiled programs to converge, so a run does without them. */
const NULL_WITHOUT = {
  'watch-switch': 'outside.* and overhead.*',
  'send-probes': "Events' outageMs and lostProbes",
};

/** Our controller's own account of a run. */
export function builtinMeasures(run: BuiltinContext): Measures {
  const { history } = run.state;
  return {
    switches: (names, tables) => switchResults(run, names, tables),
    bootstrap: (rows) => bootstrapMetrics(run, rows),
    requireWithinBounds: (tables) => requireWithinBounds(run, tables),
    probe: async (event) => (run.lab.hasNative('send-probes') ? probeRoutes(run, event) : undefined),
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
      const lacking = Object.entries(NULL_WITHOUT).flatMap(([program, figures]) =>
        run.lab.hasNative(program)
          ? []
          : `${figures} are null, because ${program} is not compiled here. "ibctl doctor" names the mend.`,
      );
      return [
        ...lacking,
        ...disjointnessNotes(routes, run.scenario.resilience.k),
        ...(warnings.length > 0 ? [warned] : []),
      ];
    },
  };
}

import { ControlPort } from '../../../protocols/control-plane.js';
import { schemeOf } from '../../../schemes/registry.js';
import { probeEndToEnd } from '../../measuring/probes/end-to-end-probes.js';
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

const AGENTS_UNSEEN = 'What agents changed counts in no figure, because watch-switch is not compiled here.';
const NO_ORIGIN =
  'Call leadership.observe when the scheme first hears of a switch. These connected without DHCP, so gbctMs and the ' +
  'other times that count from the first switch observed are null.';
const NO_ROUTES =
  'The plan lists no routes, so switches were probed end to end, without knowing which of them an event would hit. ' +
  'Fill in plan.routes to have those probed most finely.';

/** Our controller's own account of a run. */
export function builtinMeasures(run: BuiltinContext): Measures {
  const { history } = run.state;
  // A fault may leave none, so it counts whether the scheme has ever listed one.
  let listsRoutes = run.wiring.management !== undefined;
  let probedEndToEnd = false;
  return {
    switches: (names, tables) => switchResults(run, names, tables),
    bootstrap: (rows) => bootstrapMetrics(run, rows),
    requireWithinBounds: (tables) => requireWithinBounds(run, tables),
    async probe(event) {
      if (!run.lab.hasNative('send-probes')) return undefined;
      const settled = [...run.state.lastSettled.values()];
      listsRoutes ||= settled.some(({ routes }) => routes.length > 0);
      if (listsRoutes || settled.every(({ switches }) => switches.length === 0)) return probeRoutes(run, event);
      probedEndToEnd = true;
      return probeEndToEnd(run, event, ControlPort.openflow);
    },
    follow() {
      const first = history.length;
      return {
        harm: (aftermath) => harmDone(aftermath, history.slice(first)),
        recovery: (aftermath) => recoveryTimes(aftermath, history.slice(first)),
      };
    },
    notes(routes) {
      const warnings = history.filter((record) => record.event === 'warning');
      const subject = warnings[0]?.ofScheme ? `${run.wiring.nameOf(warnings[0].switch ?? '')}: ` : '';
      const warned = `The controllers logged ${warnings.length} warning(s) in events.jsonl, the first: ${subject}${warnings[0]?.message}`;
      const lacking = Object.entries(NULL_WITHOUT).flatMap(([program, figures]) =>
        run.lab.hasNative(program)
          ? []
          : `${figures} are null, because ${program} is not compiled here. "ibctl doctor" names the mend.`,
      );
      return [
        ...lacking,
        ...(schemeOf(run.scenario).agent && !run.lab.hasNative('watch-switch') ? [AGENTS_UNSEEN] : []),
        ...(run.state.origin === undefined && history.some(({ event }) => event === 'session-up') ? [NO_ORIGIN] : []),
        ...(probedEndToEnd ? [NO_ROUTES] : []),
        ...disjointnessNotes(routes, run.scenario.resilience.k),
        ...(warnings.length > 0 ? [warned] : []),
      ];
    },
  };
}

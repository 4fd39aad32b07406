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

const COMPILE = 'Run "ibctl doctor", and compile what it reports as missing.';
const AGENTS_UNSEEN = `${COMPILE} No figure includes the changes that agents made, because ibctl's program watch-switch is not compiled here.`;
const NO_ORIGIN =
  'Call leadership.observe when the scheme first hears of a switch. The switches connected without DHCP, so gbctMs and the ' +
  'other times that count from the first switch observed are null.';
const NO_ROUTES =
  'For more precise outages, fill in plan.routes in your scheme. The plan lists no routes, so the lab could not tell ' +
  'which switches an event would hit, and could not probe those most often.';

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
      const warned = `Read the warnings in events.jsonl. The controllers logged ${warnings.length} warning(s), the first: ${subject}${warnings[0]?.message}`;
      const lacking = Object.entries(NULL_WITHOUT).flatMap(([program, figures]) =>
        run.lab.hasNative(program)
          ? []
          : `${COMPILE} ${figures} are null, because ibctl's program ${program} is not compiled here.`,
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

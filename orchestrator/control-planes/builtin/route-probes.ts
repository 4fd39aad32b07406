import { ControlPort } from '../../../protocols/control-plane.js';
import { probeEndToEnd } from '../../measuring/probes/end-to-end-probes.js';
import { type ComingEvent, FaultProbes } from '../../measuring/probes/fault-probes.js';
import type { EventMeter } from '../../testbed/workload.js';
import type { BuiltinContext } from './context.js';
import { settledRoutes } from './routes.js';

/** Probes the control paths that our own controller has settled on. Undefined when no pair stays connected. */
export function probeRoutes(context: BuiltinContext, event: ComingEvent): Promise<EventMeter | undefined> {
  const { wiring, state, scenario } = context;
  if (wiring.management) return probeEndToEnd(context, event, ControlPort.openflow);
  const working = new Set(wiring.workingLinks().map(({ index }) => index));
  const switches = new Set(wiring.switches);
  const pairs = settledRoutes(context).flatMap(({ from, to, paths }) => {
    // Without a majority, paths that broke earlier have not been replaced.
    const intact = paths.filter((path) => path.every((index) => working.has(index)));
    if (intact.length === 0 || (switches.has(from) && !state.intents.has(wiring.macOf(from)))) return [];
    // A backup path carries nothing until it is needed.
    const inUse = scenario.resilience.mode === 'protection' && switches.has(from) ? intact.slice(0, 1) : intact;
    return { from, to, paths: inUse, hops: intact[0]?.length ?? 0 };
  });
  return FaultProbes.start(context, pairs, event, ControlPort.openflow);
}

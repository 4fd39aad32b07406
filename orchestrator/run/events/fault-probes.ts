import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import { probeRoutes } from '../../probes/route-probes.js';
import type { Wiring } from '../wiring.js';

export const FaultProbes = {
  start: (context: BuiltinContext, after: Wiring) => probeRoutes(context, { changes: [], after }),
};

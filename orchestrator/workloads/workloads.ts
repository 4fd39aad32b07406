import type { BuiltinContext } from '../control-planes/builtin/context.js';
import type { Workload } from '../testbed/workload.js';
import { peering } from './domains/peering.js';
import { bfdWatch } from './traffic/bfd-watch.js';
import { dataTraffic } from './traffic/data-traffic.js';
import { portServices } from './traffic/port-services.js';

/** Those that the scenario asks for. */
export function workloadsOf(context: BuiltinContext): Workload[] {
  return [portServices, bfdWatch, dataTraffic, peering].flatMap((create) => create(context) ?? []);
}

import type { BuiltinContext } from '../control-planes/builtin/context.js';
import type { Workload } from '../testbed/workload.js';
import { peering } from './domains/peering.js';
import { bfdWatch } from './traffic/bfd-watch.js';
import { dataTraffic } from './traffic/data-traffic.js';
import type { TrafficContext } from './traffic/flows.js';
import { hostForwarding } from './traffic/host-forwarding.js';
import { idleHosts } from './traffic/idle-hosts.js';
import { portServices } from './traffic/port-services.js';

/** Those that the scenario asks for, and that run under any controller. */
export function hostWorkloads(context: TrafficContext): Workload[] {
  return [dataTraffic, idleHosts].flatMap((create) => create(context) ?? []);
}

/** All that the scenario asks for under our own controller. */
export function workloadsOf(context: BuiltinContext): Workload[] {
  const own = [portServices, bfdWatch, hostForwarding, peering].flatMap((create) => create(context) ?? []);
  return [...own, ...hostWorkloads(context)];
}

import type { Result } from '../../results/result.js';
import type { Change } from '../../scenario/scenario.js';
import type { Wiring } from '../../testbed/wiring.js';
import type { EventMeter, Workload } from '../../testbed/workload.js';
import { listOf } from '../../wording.js';
import { DataProbes, hardestHit } from './data-probes.js';
import { deliveringAmong } from './delivery-check.js';
import type { Flow, TrafficContext } from './flows.js';
import { FIRST_FLOW_PORT } from './host-orders.js';
import { Hosts } from './hosts.js';

/** Pairs are chosen among the hosts of this many switches. */
const MOST_PLACES = 64;

/** Without `traffic`, hosts send only what events tell them to, and probes while the network is changed. */
class IdleHosts implements Workload {
  private readonly hosts: Hosts;
  private readonly flows: readonly Flow[];
  private readonly unprobed = new Set<string>();

  constructor(private readonly context: TrafficContext) {
    const places = [...new Map(context.wiring.hosts.toReversed().map((host) => [host.switch, host])).values()];
    const chosen = places.toReversed().slice(0, MOST_PLACES);
    this.hosts = new Hosts(context, chosen);
    this.flows = chosen.flatMap((from) =>
      chosen.flatMap((to) => (to === from ? [] : { from, to, port: FIRST_FLOW_PORT, loadPerSecond: 0 })),
    );
  }

  /** A controller may keep hosts apart on purpose, so a pair that is silent beforehand is left out. */
  async meter(changes: readonly Change[], after: Wiring): Promise<EventMeter | undefined> {
    const { context, hosts } = this;
    const wanted = hardestHit(context, this.flows, { changes, after });
    if (wanted.length === 0) return undefined;
    await hosts.start(1, [...new Set(wanted.flatMap(({ from, to }) => [from, to]))]);
    const delivering = await deliveringAmong(context, hosts, wanted);
    for (const flow of wanted) if (!delivering.includes(flow)) this.unprobed.add(`${flow.from.name}-${flow.to.name}`);
    if (delivering.length === 0) return undefined;
    await context.converged(context.lab.now() + context.scenario.timeoutMs, "The probes' flows were not set up");
    return DataProbes.start(context, hosts, delivering, { changes, after });
  }

  async finish(result: Result): Promise<void> {
    if (this.unprobed.size === 0) return;
    result.notes.push(
      `Check whether these hosts should reach each other. dataOutageMs leaves out ${listOf([...this.unprobed])}, between which no UDP packet passed even before the event.`,
    );
  }
}

export const idleHosts = (context: TrafficContext): Workload | undefined => {
  const { hosts, traffic, probes } = context.scenario;
  return hosts?.length && !traffic && probes !== false ? new IdleHosts(context) : undefined;
};

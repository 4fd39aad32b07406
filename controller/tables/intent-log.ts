import type { DiscoveredLink } from '../../protocols/control-plane.js';
import { formatGroup, formatMeter } from '../../protocols/openflow/text.js';
import type { NetworkView } from '../../schemes/network-view.js';
import type { Plan } from '../../schemes/plan.js';
import type { EventLog } from '../event-log.js';
import { textsOf } from './held-tables.js';

/** Tells whoever reads the log what the leader has settled on, so that it can be checked against the real network. */
export class IntentLog {
  private readonly told = new Map<string, string>();

  constructor(private readonly log: EventLog) {}

  settled(
    view: NetworkView,
    plan: Plan,
    bounds: ReadonlyMap<string, number> | undefined,
    heldDown: readonly DiscoveredLink[],
  ): void {
    for (const id of this.told.keys()) if (!plan.switches.has(id)) this.told.delete(id);
    for (const [id, { rules, groups, meters }] of plan.switches) {
      const intent = {
        switch: id,
        rules: rules.map((rule) => textsOf(rule).text),
        groups: groups.map((group) => formatGroup(group)),
        meters: meters.map((meter) => formatMeter(meter)),
        bound: bounds?.get(id),
      };
      const text = JSON.stringify(intent);
      if (this.told.get(id) !== text) this.log({ event: 'intent', ...intent });
      this.told.set(id, text);
    }
    const attached = view.controllers.flatMap(({ name, attachment }) =>
      attachment ? [[name, attachment] as const] : [],
    );
    this.log({
      event: 'settled',
      switches: view.switches.map(({ id }) => id),
      links: view.links,
      heldDown,
      attachments: Object.fromEntries(attached),
      tree: view.tree,
      routes: plan.routes,
      dataRoutes: plan.dataRoutes,
    });
  }
}

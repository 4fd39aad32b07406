import type { DiscoveredLink } from '../../protocols/control-plane.js';
import type { Tables } from '../../protocols/openflow/rule.js';
import { formatGroup, formatMeter } from '../../protocols/openflow/text.js';
import type { NetworkView } from '../../schemes/network-view.js';
import type { Plan } from '../../schemes/plan.js';
import type { EventLog } from '../event-log.js';
import { type HeldTables, textsOf } from './held-tables.js';

/** What a switch has been sent, and how many of those changes it has yet to answer. */
export interface Written {
  readonly held: HeldTables;
  unconfirmed: number;
}

const textsFor = ({ rules, groups, meters }: Tables) => ({
  rules: rules.map((rule) => textsOf(rule).text),
  groups: groups.map((group) => formatGroup(group)),
  meters: meters.map((meter) => formatMeter(meter)),
});

/** Tells whoever reads the log what the leader has settled on, so that it can be checked against the real network. */
export class IntentLog {
  private readonly told = new Map<string, string>();

  constructor(private readonly log: EventLog) {}

  leftUnfinished(written: ReadonlyMap<string, Written>): void {
    const intents = [...written].map(
      ([id, { held, unconfirmed }]) => ({ event: 'intent', switch: id, ...textsFor(held.all()), unconfirmed }) as const,
    );
    if (intents.length > 0) this.log({ event: 'left-unfinished', intents });
  }

  settled(
    view: NetworkView,
    plan: Plan,
    bounds: ReadonlyMap<string, number> | undefined,
    heldDown: readonly DiscoveredLink[],
  ): void {
    for (const id of this.told.keys()) if (!plan.switches.has(id)) this.told.delete(id);
    for (const [id, tables] of plan.switches) {
      const intent = { switch: id, ...textsFor(tables), bound: bounds?.get(id) };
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

import type { Rule } from '../../protocols/openflow/rule.js';
import { graphOf, type NetworkView } from '../../schemes/network-view.js';
import { Cookie, type Plan } from '../../schemes/plan.js';
import { distances } from '../../topologies/traversal.js';
import { type HeldTables, textsOf } from './held-tables.js';

/**
 * The rules that carry the replicas' own traffic through a switch that was lost and is back. They stay until it is
 * linked again: the leader's majority may depend on them, and without that it could not commit the link.
 */
export class ReplicaRules {
  private readonly kept = new Map<string, readonly Rule[]>();

  constructor(private readonly replicaIps: readonly string[]) {}

  keep(switchId: string, held: HeldTables): readonly Rule[] {
    const isReplica = (ip = '') => this.replicaIps.includes(ip);
    const rules = held.rulesWhere(
      ({ cookie, match, meter, actions }) =>
        cookie === Cookie.spare ||
        (meter === undefined &&
          actions.every(({ kind }) => kind === 'output' || kind === 'set-field') &&
          isReplica(match.ipSrc ?? match.arpSpa) &&
          isReplica(match.ipDst ?? match.arpTpa)),
    );
    if (rules.length > 0) this.kept.set(switchId, rules);
    else this.kept.delete(switchId);
    return rules;
  }

  addTo(plan: Plan, view: NetworkView): void {
    if (this.kept.size === 0) return;
    const home = view.controllers.find(({ name }) => name === view.leader)?.attachment?.switch;
    const linked = home === undefined ? undefined : distances(graphOf(view), home);
    for (const { id } of view.switches) {
      if (linked?.has(id)) this.kept.delete(id);
      const rules = this.kept.get(id);
      if (!rules) continue;
      const planned = new Set(plan.of(id).rules.map((rule) => textsOf(rule).key));
      plan.add(id, ...rules.filter((rule) => !planned.has(textsOf(rule).key)));
    }
  }
}

import type { Group, Meter, Rule, Tables } from '../../protocols/openflow/rule.js';
import { ruleKey } from '../../protocols/openflow/text.js';
import { Cookie, isControllersRule } from '../../schemes/plan.js';

/**
 * What may be the agent's among the entries found on a switch. Groups and meters have no cookie to tell their owner, so
 * the leader leaves each one alone until a plan has its id.
 */
export class AgentsEntries {
  readonly groups: Map<number, Group>;
  readonly meters: Map<number, Meter>;
  private readonly rules: Set<string>;
  /** Those that the controller's rules use may be an earlier leader's. */
  private readonly inUse: Set<string>;

  constructor(
    found: Tables,
    private readonly onConflict: (entry: string) => void,
  ) {
    this.groups = new Map(found.groups.map((group) => [group.id, group]));
    this.meters = new Map(found.meters.map((meter) => [meter.id, meter]));
    this.rules = new Set(found.rules.filter(({ cookie }) => cookie === Cookie.agent).map(ruleKey));
    const uses = ({ meter, actions }: Rule) => [
      `meter ${meter}`,
      ...actions.flatMap((action) => (action.kind === 'group' ? `group ${action.group}` : [])),
    ];
    this.inUse = new Set(found.rules.filter(isControllersRule).flatMap(uses));
  }

  /** Moves the wanted entries that the switch has already among the leader's. */
  handOver<Entry extends Group | Meter>(
    kind: 'group' | 'meter',
    wanted: readonly Entry[],
    held: Map<number, Entry>,
    format: (entry: Entry) => string,
  ): void {
    const found = (kind === 'group' ? this.groups : this.meters) as Map<number, Entry>;
    for (const entry of wanted) {
      const present = found.get(entry.id);
      if (!present) continue;
      found.delete(entry.id);
      held.set(entry.id, present);
      const name = `${kind} ${entry.id}`;
      if (format(present) !== format(entry) && !this.inUse.has(name)) this.onConflict(name);
    }
  }

  /** The leader is about to write the rule with this key. */
  overwrite(key: string): void {
    if (this.rules.delete(key)) this.onConflict(`the rule ${key}`);
  }
}

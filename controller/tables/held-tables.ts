import type { Request } from '../../protocols/openflow/message.js';
import type { Group, Meter, Rule, Tables } from '../../protocols/openflow/rule.js';
import {
  formatGroupAsHeld,
  formatMeter,
  formatRule,
  formatRuleAsHeld,
  ruleKey,
} from '../../protocols/openflow/text.js';
import { isControllersRule, LAST_BOOT_METER, type Stepped, type SwitchPlan } from '../../schemes/plan.js';
import { AgentsEntries } from './agents-entries.js';

/** The step of removals, after everything that replaces them. */
export const CLEAN_UP = Number.MAX_SAFE_INTEGER;

export interface Change {
  readonly step: number;
  readonly request: Request;
  readonly removes: boolean;
  /** Notes the change as made. */
  record(): void;
}

export const emptyPlan: SwitchPlan = { rules: [], groups: [], meters: [] };

interface Texts {
  readonly key: string;
  readonly text: string;
  /** As it reads once a switch has given it back. */
  readonly held: string;
}

const texts = new WeakMap<Rule, Texts>();

/** Formatting is most of the cost of comparing tables, and a plan of many thousand rules hands most in again. */
export function textsOf(rule: Rule): Texts {
  const known = texts.get(rule);
  if (known) return known;
  const text = formatRule(rule);
  const held = rule.actions.some(({ kind }) => kind === 'extension') ? formatRuleAsHeld(rule) : text;
  const made = { key: ruleKey(rule), text, held };
  texts.set(rule, made);
  return made;
}

/** The controller's own entries on one switch, as they stand once everything sent has been applied. */
export class HeldTables {
  private readonly rules = new Map<string, { rule: Rule; text: string }>();
  private readonly groups: Map<number, Group>;
  private readonly meters: Map<number, Meter>;
  private readonly agents: AgentsEntries | undefined;

  /** `onConflict` is for a switch with an agent. It is told of each entry of the agent's that a plan replaces. */
  constructor(found: Tables, onConflict?: (entry: string) => void) {
    for (const rule of found.rules.filter(isControllersRule))
      this.rules.set(ruleKey(rule), { rule, text: formatRule(rule) });
    this.agents = onConflict && new AgentsEntries(found, onConflict);
    const { groups, meters } = this.agents ? emptyPlan : found;
    this.groups = new Map(groups.map((group) => [group.id, group]));
    this.meters = new Map(meters.filter(({ id }) => id > LAST_BOOT_METER).map((meter) => [meter.id, meter]));
  }

  all(): Tables {
    return { rules: this.rulesWhere(() => true), groups: [...this.groups.values()], meters: [...this.meters.values()] };
  }

  get failsOver(): boolean {
    return [...this.groups.values()].some(({ type }) => type === 'fast-failover');
  }

  rulesWhere(test: (rule: Rule) => boolean): Rule[] {
    return [...this.rules.values()].map(({ rule }) => rule).filter(test);
  }

  /** What turns these tables into the wanted ones, in order: a rule never refers to a missing group or meter. */
  changesFor(wanted: SwitchPlan): Change[] {
    this.agents?.handOver('meter', wanted.meters, this.meters, formatMeter);
    this.agents?.handOver('group', wanted.groups, this.groups, formatGroupAsHeld);
    const meters = numberedChanges(this.meters, wanted.meters, formatMeter, (command, meter) => ({
      type: 'meter-mod',
      command,
      meter,
    }));
    const groups = numberedChanges(this.groups, wanted.groups, formatGroupAsHeld, (command, group) => ({
      type: 'group-mod',
      command,
      group,
    }));
    const rules = this.ruleChanges(wanted);
    const kept = (changes: Change[]) => changes.filter(({ removes }) => !removes);
    const removed = (changes: Change[]) => changes.filter(({ removes }) => removes);
    const all = [...kept(meters), ...kept(groups), ...rules, ...removed(groups), ...removed(meters)];
    return all.sort((one, other) => one.step - other.step);
  }

  private ruleChanges(wanted: SwitchPlan): Change[] {
    const changes: Change[] = [];
    const byKey = new Map<string, Stepped<Rule>>();
    const priorities = new Map<number, Set<number>>();
    // A batch may arrive in parts. From the top down, no part hides the switch's own traffic from the rule meant for it.
    for (const rule of wanted.rules.toSorted((one, other) => other.priority - one.priority)) {
      const { key, held: text } = textsOf(rule);
      const step = (this.rules.has(key) ? undefined : rule.stepIfNew) ?? rule.step ?? 0;
      byKey.set(key, rule);
      priorities.set(rule.cookie, (priorities.get(rule.cookie) ?? new Set<number>()).add(rule.priority));
      const record = () => this.rules.set(key, { rule, text });
      if (this.rules.get(key)?.text === text) {
        // One that was read back has only the bytes of its extensions, which ovs-ofctl could not check.
        record();
        continue;
      }
      this.agents?.overwrite(key);
      changes.push({ step, request: { type: 'flow-mod', command: 'add', rule }, removes: false, record });
    }
    // Removals go from the bottom up, for the same reason.
    const stale = [...this.rules].filter(([key]) => !byKey.has(key));
    for (const [key, { rule }] of stale.sort(([, one], [, other]) => one.rule.priority - other.rule.priority)) {
      const rivals = rule.match.inPort === undefined ? undefined : priorities.get(rule.cookie);
      const step = rivals ? stepOfShadowed(rule, rivals, byKey) : CLEAN_UP;
      const record = () => this.rules.delete(key);
      changes.push({ step, request: { type: 'flow-mod', command: 'delete-strict', rule }, removes: true, record });
    }
    return changes;
  }
}

/** An outdated rule for one ingress port hides the same flow's rule for all ports, so the two change together. */
function stepOfShadowed(
  stale: Rule,
  priorities: ReadonlySet<number>,
  wanted: ReadonlyMap<string, Stepped<Rule>>,
): number {
  const match = { ...stale.match, inPort: undefined };
  for (const priority of priorities) {
    const shadowed = priority < stale.priority ? wanted.get(ruleKey({ ...stale, priority, match })) : undefined;
    if (shadowed?.cookie === stale.cookie) return shadowed.step ?? 0;
  }
  return CLEAN_UP;
}

function numberedChanges<Entry extends { readonly id: number; readonly step?: number }>(
  held: Map<number, Entry>,
  wanted: readonly Entry[],
  format: (entry: Entry) => string,
  request: (command: 'add' | 'modify' | 'delete', entry: Entry) => Request,
): Change[] {
  const ids = new Set(wanted.map(({ id }) => id));
  const written = wanted.flatMap((entry): Change[] => {
    const present = held.get(entry.id);
    const record = () => held.set(entry.id, entry);
    if (present && format(present) === format(entry)) {
      record();
      return [];
    }
    return [{ step: entry.step ?? 0, request: request(present ? 'modify' : 'add', entry), removes: false, record }];
  });
  const removed = [...held.values()]
    .filter(({ id }) => !ids.has(id))
    .map((entry) => ({
      step: CLEAN_UP,
      request: request('delete', entry),
      removes: true,
      record: () => held.delete(entry.id),
    }));
  return [...written, ...removed];
}

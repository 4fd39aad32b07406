import type { Group, Rule, Tables } from '../../protocols/openflow/rule.js';
import { formatGroup, formatRule, ruleKey } from '../../protocols/openflow/text.js';
import { shortestPathTree } from '../../topologies/traversal.js';
import { graphOf, type NetworkView } from '../network-view.js';
import type { Plan, Stepped } from '../plan.js';

/** The leader's view once it has heard that a link failed. */
export function without(view: NetworkView, link: number): NetworkView {
  const links = view.links.filter((_, index) => index !== link);
  const tree = shortestPathTree(graphOf({ ...view, links }), view.switches.at(-1)?.id ?? '');
  return {
    ...view,
    links,
    formerLinks: view.links.slice(link, link + 1),
    tree: [...tree.values()].map((uplink) => uplink.link),
  };
}

export interface Write {
  readonly switch: string;
  readonly step: number;
  /** All switches' tables when this step began, and once this switch has taken its part. */
  readonly atStartOfStep: ReadonlyMap<string, Tables>;
  readonly afterwards: ReadonlyMap<string, Tables>;
}

function overlay<Entry>(held: readonly Entry[], written: readonly Entry[], key: (entry: Entry) => unknown): Entry[] {
  return [...new Map([...held, ...written].map((entry) => [key(entry), entry])).values()];
}

/** The writes that turn one plan into the next, a switch at a time, up to the removals that end it. */
export function* writesBetween(before: Plan, after: Plan, boot: (mac: string) => readonly Rule[]): Generator<Write> {
  const tables = new Map<string, Tables>();
  const changes = [...after.switches].map(([id, wanted]) => {
    const held = before.of(id);
    tables.set(id, { ...held, rules: [...boot(id), ...held.rules] });
    const texts = new Set([...held.rules.map((rule) => formatRule(rule)), ...held.groups.map(formatGroup)]);
    const rules = wanted.rules.filter((rule) => !texts.has(formatRule(rule)));
    return { id, rules, groups: wanted.groups.filter((group) => !texts.has(formatGroup(group))) };
  });
  const stepOf = ({ step = 0 }: Stepped<Rule | Group>) => step;
  const steps = new Set(changes.flatMap(({ rules, groups }) => [...rules, ...groups].map(stepOf)));
  for (const step of [...steps].sort((a, b) => a - b)) {
    const atStartOfStep = new Map(tables);
    for (const change of changes) {
      const rules = change.rules.filter((rule) => stepOf(rule) === step);
      const groups = change.groups.filter((group) => stepOf(group) === step);
      const held = tables.get(change.id);
      if (!held || rules.length + groups.length === 0) continue;
      tables.set(change.id, {
        ...held,
        rules: overlay(held.rules, rules, ruleKey),
        groups: overlay(held.groups, groups, ({ id }) => id),
      });
      yield { switch: change.id, step, atStartOfStep, afterwards: new Map(tables) };
    }
  }
}

import { FIELDS } from '../../protocols/openflow/fields.js';
import type { Request } from '../../protocols/openflow/message.js';
import type { Group, Meter, Rule, Tables } from '../../protocols/openflow/rule.js';
import { formatGroup, formatMeter, formatRule, ruleKey } from '../../protocols/openflow/text.js';
import { Cookie } from '../plan.js';
import type { AgentRule, AgentTables } from './definition.js';

const RULE_KEYS = [
  'table',
  'priority',
  'cookie',
  'match',
  'meter',
  'actions',
  'gotoTable',
  'idleTimeout',
  'hardTimeout',
];
const MATCH_KEYS: readonly string[] = FIELDS.map(({ key }) => key);

/** A misspelt field would silently match everything. */
function checkKeys(what: string, value: object, known: readonly string[]): void {
  const stray = Object.keys(value).find((key) => !known.includes(key));
  if (stray !== undefined) throw new Error(`${what} has no "${stray}". It takes ${known.join(', ')}`);
}

function ownRule(rule: AgentRule): Rule {
  checkKeys('a rule', rule, RULE_KEYS);
  if (!Number.isInteger(rule.priority) || !rule.match || !Array.isArray(rule.actions))
    throw new Error(`give this rule a whole priority, a match and a list of actions: ${JSON.stringify(rule)}`);
  checkKeys('a match', rule.match, MATCH_KEYS);
  return { ...rule, cookie: Cookie.agent };
}

/** The entries of one kind, by their identity. */
class Entries<Entry> {
  private held = new Map<string | number, { entry: Entry; text: string }>();

  constructor(
    private readonly keyOf: (entry: Entry) => string | number,
    private readonly format: (entry: Entry) => string,
    private readonly request: (command: 'add' | 'modify' | 'delete', entry: Entry) => Request,
    private readonly expires: (entry: Entry) => boolean = () => false,
  ) {}

  all(): Entry[] {
    return [...this.held.values()].map(({ entry }) => entry);
  }

  become(entries: readonly Entry[]): { writes: Request[]; removals: Request[] } {
    const before = this.held;
    this.held = new Map(entries.map((entry) => [this.keyOf(entry), { entry, text: this.format(entry) }]));
    return {
      writes: [...this.held]
        .filter(([key, { entry, text }]) => before.get(key)?.text !== text || this.expires(entry))
        .map(([key, { entry }]) => this.request(before.has(key) ? 'modify' : 'add', entry)),
      removals: [...before]
        .filter(([key]) => !this.held.has(key))
        .map(([, { entry }]) => this.request('delete', entry)),
    };
  }
}

/** What an agent has in its switch's tables. */
export class OwnEntries {
  private readonly rules = new Entries<Rule>(
    ruleKey,
    formatRule,
    (command, rule) => ({ type: 'flow-mod', command: command === 'delete' ? 'delete-strict' : 'add', rule }),
    // It may be gone already.
    ({ idleTimeout, hardTimeout }) => Boolean(idleTimeout || hardTimeout),
  );
  private readonly groups = new Entries<Group>(
    ({ id }) => id,
    formatGroup,
    (command, group) => ({ type: 'group-mod', command, group }),
  );
  private readonly meters = new Entries<Meter>(
    ({ id }) => id,
    formatMeter,
    (command, meter) => ({ type: 'meter-mod', command, meter }),
  );

  tables(): Tables {
    return { rules: this.rules.all(), groups: this.groups.all(), meters: this.meters.all() };
  }

  /** The requests that make the change, in an order in which no rule refers to a missing group or meter. */
  become(wanted: AgentTables): Request[] {
    if (Array.isArray(wanted)) throw new Error('give setTables an object, as in setTables({ rules })');
    checkKeys('what setTables is given', wanted, ['rules', 'groups', 'meters']);
    const kinds = [
      this.meters.become(wanted.meters ?? []),
      this.groups.become(wanted.groups ?? []),
      this.rules.become((wanted.rules ?? []).map(ownRule)),
    ];
    return [...kinds.flatMap(({ writes }) => writes), ...kinds.toReversed().flatMap(({ removals }) => removals)];
  }
}

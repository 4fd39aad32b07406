// ovs-ofctl's syntax. What means the same to a switch has the same text, so tables can be compared as text.
import { asReadBack, WHOLE_FRAME } from './actions.js';
import { type Bits, constraints, type Field, fromBits, onlyField } from './fields.js';
import { type Action, type Bucket, type Group, type Match, type Meter, Port, type Rule } from './rule.js';

const PORT_NAMES = new Map<number, string>([
  [Port.inPort, 'IN_PORT'],
  [Port.table, 'TABLE'],
  [Port.normal, 'NORMAL'],
  [Port.flood, 'FLOOD'],
  [Port.all, 'ALL'],
  [Port.controller, 'CONTROLLER'],
  [Port.local, 'LOCAL'],
  [Port.any, 'ANY'],
]);

const formatPort = (port: number) => PORT_NAMES.get(port) ?? String(port);
const hex = (value: number) => (value === 0 ? '0' : `0x${value.toString(16)}`);

function formatValue(field: Field, bits: Bits): string {
  if (field.kind === 'mac' || field.kind === 'ip') return String(fromBits(field, bits));
  if (field.kind === 'port') return formatPort(bits.value);
  return field.kind === 'hex' ? hex(bits.value) : String(bits.value);
}

function formatConstraint([field, bits]: [Field, Bits]): string {
  // Unlike vlan_vid, dl_vlan shows the plain id.
  if (field.kind === 'vlan' && bits.value !== 0) return `dl_vlan=${fromBits(field, bits)}`;
  return `${field.name}=${formatValue(field, bits)}`;
}

/** The rules along a path share one match, and a plan has thousands of them. */
const matchTexts = new WeakMap<Match, string>();

/** Empty for the match that takes every frame. */
export function formatMatch(match: Match): string {
  const known = matchTexts.get(match);
  if (known !== undefined) return known;
  const parts = constraints(match).map(formatConstraint);
  if (match.unknownFields) parts.push(`unknown(${match.unknownFields})`);
  const text = parts.join(',');
  matchTexts.set(match, text);
  return text;
}

function formatAction(action: Action): string {
  switch (action.kind) {
    case 'output':
      if (action.port === Port.controller) return `CONTROLLER:${WHOLE_FRAME}`;
      return PORT_NAMES.get(action.port) ?? `output:${action.port}`;
    case 'group':
      return `group:${action.group}`;
    case 'set-field': {
      const [field, bits] = onlyField(action.field);
      return `set_field:${formatValue(field, bits)}->${field.name}`;
    }
    case 'set-ttl':
      return `mod_nw_ttl:${action.ttl}`;
    case 'dec-ttl':
      return 'dec_ttl';
    case 'push-vlan':
      return 'push_vlan:0x8100';
    case 'pop-vlan':
      return 'pop_vlan';
    case 'push-mpls':
      return 'push_mpls:0x8847';
    case 'pop-mpls':
      return `pop_mpls:0x${action.ethType.toString(16).padStart(4, '0')}`;
    case 'set-mpls-ttl':
      return `set_mpls_ttl(${action.ttl})`;
    case 'dec-mpls-ttl':
      return 'dec_mpls_ttl';
    case 'set-queue':
      return `set_queue:${action.queue}`;
    case 'extension':
      return action.text;
  }
}

const formatSteps = (steps: readonly string[]) => `actions=${steps.join(',') || 'drop'}`;

/** What a rule does to the frames it matches. */
export function formatInstructions({ meter, actions, gotoTable }: Rule): string {
  const steps = actions.map(formatAction);
  if (meter !== undefined) steps.unshift(`meter:${meter}`);
  if (gotoTable !== undefined) steps.push(`goto_table:${gotoTable}`);
  return formatSteps(steps);
}

/** A rule's identity: adding a rule replaces the one with the same key. */
export function ruleKey({ table = 0, priority, match }: Pick<Rule, 'table' | 'priority' | 'match'>): string {
  const fields = formatMatch(match);
  return `table=${table},priority=${priority}${fields && `,${fields}`}`;
}

export function formatRule(rule: Rule): string {
  const idle = rule.idleTimeout ? `idle_timeout=${rule.idleTimeout},` : '';
  const hard = rule.hardTimeout ? `hard_timeout=${rule.hardTimeout},` : '';
  return `cookie=${hex(rule.cookie)},${idle}${hard}${ruleKey(rule)} ${formatInstructions(rule)}`;
}

function formatBucket({ watchPort = Port.any, actions }: Bucket): string {
  const watch = watchPort === Port.any ? '' : `watch_port:${formatPort(watchPort)},`;
  return `bucket=${watch}${formatSteps(actions.map(formatAction))}`;
}

export function formatGroup({ id, type, buckets }: Group): string {
  return [`group_id=${id}`, `type=${type === 'fast-failover' ? 'ff' : type}`, ...buckets.map(formatBucket)].join(',');
}

/** For comparing a planned rule with one that was read from a switch. */
export const formatRuleAsHeld = (rule: Rule): string => formatRule({ ...rule, actions: asReadBack(rule.actions) });

export function formatGroupAsHeld(group: Group): string {
  return formatGroup({
    ...group,
    buckets: group.buckets.map((each) => ({ ...each, actions: asReadBack(each.actions) })),
  });
}

export function formatMeter({ id, packetsPerSecond, burst }: Meter): string {
  return `meter=${id} pktps burst bands= type=drop rate=${packetsPerSecond} burst_size=${burst}`;
}

import { and, type Bits, constraints, type Field } from '../protocols/openflow/fields.js';
import type { Match, Rule } from '../protocols/openflow/rule.js';
import { formatInstructions, formatRule } from '../protocols/openflow/text.js';

/** Property tests walk the same rules many times over, and parsing their addresses is most of the work. */
const parsed = new WeakMap<Match, [Field, Bits][]>();

function matches(match: Match, headers: ReadonlyMap<Field, Bits>): boolean {
  const wanted = parsed.get(match) ?? constraints(match);
  parsed.set(match, wanted);
  return wanted.every(([field, { value, mask }]) => {
    const actual = headers.get(field)?.value;
    return actual !== undefined && (mask === undefined ? actual : and(actual, mask)) === value;
  });
}

/** The rule that a switch applies. Throws where OpenFlow leaves the choice to the switch and the choice matters. */
export function lookUp(switchId: string, rules: readonly Rule[], table: number, packet: Match): Rule | undefined {
  const headers = new Map(constraints({ vlanPcp: 0, ipDscp: 0, ...packet, vlan: packet.vlan ?? 'none' }));
  const [best, ...others] = rules
    .filter((rule) => (rule.table ?? 0) === table && matches(rule.match, headers))
    .sort((a, b) => b.priority - a.priority);
  if (!best) return undefined;
  const rival = others.find(
    (rule) => rule.priority === best.priority && formatInstructions(rule) !== formatInstructions(best),
  );
  if (rival)
    throw new Error(`${switchId}: two rules of equal priority match:\n  ${formatRule(best)}\n  ${formatRule(rival)}`);
  return best;
}

import { type Action, type AgentRule, type Match, output, Port, Traffic } from '../agent.js';
import { bitsOf, LABEL_BITS, macOf, prefixOf, type Way } from './labels.js';

/** Hands frames to the switch itself. Its rules are boot rules. */
export const LOCAL_TABLE = 1;

const set = (field: Match): Action => ({ kind: 'set-field', field });

/** The same three rules for each label, however many switches lie beyond it. */
function rulesOfWay({ label, port }: Way, mac: string, width: number): AgentRule[] {
  const freeBits = LABEL_BITS - bitsOf(label);
  const byNextField: Action = { kind: 'extension', text: `output:eth_dst[${freeBits - width}..${freeBits - 1}]` };
  return [
    { priority: 620, match: { ethDst: macOf(label) }, actions: [set({ ethDst: mac })], gotoTable: LOCAL_TABLE },
    ...(freeBits >= width ? [{ priority: 610, match: { ethDst: prefixOf(label) }, actions: [byNextField] }] : []),
    { priority: 600, match: { ethSrc: prefixOf(label) }, actions: [output(port)] },
  ];
}

/** The switch's own frames leave under its first label. So does its ARP, to which the controller would answer directly. */
function ownRules({ label, port }: Way): AgentRule[] {
  const upwards = [set({ ethSrc: macOf(label) }), output(port)];
  return [
    {
      priority: 701,
      match: { inPort: Port.local, ...Traffic.arp },
      actions: [set({ arpSha: macOf(label) }), ...upwards],
    },
    { priority: 700, match: { inPort: Port.local }, actions: upwards },
  ];
}

export function rulesOf(ways: readonly Way[], mac: string, width: number): AgentRule[] {
  return [...ways.flatMap((way) => rulesOfWay(way, mac, width)), ...ways.slice(0, 1).flatMap(ownRules)];
}

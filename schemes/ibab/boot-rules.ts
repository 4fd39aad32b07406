import {
  type Action,
  BROADCAST_MAC,
  Cookie,
  output,
  Port,
  type Rule,
  Traffic,
  toAgent,
  wakeOnOpenflow,
  wakeSwitch,
} from '../index.js';
import { CONTROL_VLAN, IBAB_PORT, IbabTable } from './messages.js';

const UNICAST = '00:00:00:00:00:00/01:00:00:00:00:00';

/** Writes rule 9 of Table 2, the downlink to the frame's sender. */
const learnDownlink: Action = {
  kind: 'extension',
  text:
    `learn(table=${IbabTable.control},priority=18000,cookie=${Cookie.learned},` +
    'NXM_OF_VLAN_TCI[0..12],NXM_OF_ETH_DST[]=NXM_OF_ETH_SRC[],output:NXM_OF_IN_PORT[])',
};

/**
 * Open vSwitch learns from a frame that hits a cached flow only when it next counts packets, up to 500 ms later. Each
 * Reply has a TTL of its own, so reading the TTL keeps it out of the cached flows of earlier ones.
 */
const bypassCache: Action = { kind: 'extension', text: 'move:NXM_NX_IP_TTL[]->NXM_NX_REG0[0..7]' };

/** Li's Table 1, then the steps of Table 2 that need Open vSwitch's extensions or must be there early. A table miss drops. */
const rules: Omit<Rule, 'cookie'>[] = [
  {
    priority: 19000,
    match: { ...Traffic.udp, ethDst: BROADCAST_MAC, ipDst: '255.255.255.255', udpDst: IBAB_PORT },
    actions: [toAgent],
  },
  { table: IbabTable.copyToAgent, priority: 0, match: {}, actions: [toAgent], gotoTable: IbabTable.control },
  {
    priority: 20000,
    match: { ...Traffic.udp, vlan: CONTROL_VLAN, ethDst: UNICAST, udpSrc: IBAB_PORT },
    actions: [bypassCache, learnDownlink, wakeSwitch],
    gotoTable: IbabTable.control,
  },
  // Keeps the switch's own Reply apart from its other frames, whose drop stays cached for a moment after a reset.
  {
    priority: 20000,
    match: { ...Traffic.udp, inPort: Port.local, vlan: 'none', udpSrc: IBAB_PORT },
    actions: [{ kind: 'push-vlan' }, { kind: 'set-field', field: { vlan: CONTROL_VLAN } }],
    gotoTable: IbabTable.control,
  },
];

export function bootRules(mac: string): Rule[] {
  // Stands just above rule 1 of Table 2, and is reached only while the agent's rules lead to that table.
  const toLocal = {
    table: IbabTable.control,
    priority: 15001,
    match: { vlan: CONTROL_VLAN, ethDst: mac },
    actions: [{ kind: 'pop-vlan' } as const, output(Port.local)],
  };
  return [...rules.map((rule) => ({ ...rule, cookie: Cookie.boot })), ...wakeOnOpenflow(toLocal, IbabTable.wake)];
}

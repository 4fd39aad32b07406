import {
  type Action,
  type AgentRule,
  BROADCAST_MAC,
  DhcpPort,
  EtherType,
  IpProtocol,
  type Match,
  output,
  Port,
} from '../../agent.js';
import { CONTROL_VLAN, IBAB_PORT, IbabTable } from '../messages.js';
import { EVERYONE } from './frames.js';

export interface Uplink {
  readonly controller: { readonly mac: string; readonly ip: string };
  readonly rootPort: number;
  /** The links between the switch and the controller. At 1, frames cross the root port without a tag. */
  readonly hops: number;
}

export const tag: readonly Action[] = [{ kind: 'push-vlan' }, { kind: 'set-field', field: { vlan: CONTROL_VLAN } }];
export const floodAdv: readonly Action[] = [{ kind: 'dec-ttl' }, output(Port.flood)];
const untag: Action = { kind: 'pop-vlan' };

const udp = { ethType: EtherType.ipv4, ipProto: IpProtocol.udp };
const udpBroadcast = { ...udp, ethDst: BROADCAST_MAC, ipDst: EVERYONE.ip };
const ibabBroadcast = { ...udpBroadcast, udpDst: IBAB_PORT };
const arpBroadcast = { ethType: EtherType.arp, ethDst: BROADCAST_MAC };

/** Table 0 leads control frames to Table 2, and tags those of the two IP stacks, which know no VLAN. */
function entryRules({ controller, rootPort, hops }: Uplink): AgentRule[] {
  const enter = (match: Match, actions: readonly Action[]): AgentRule => ({
    priority: 18000,
    match,
    actions,
    gotoTable: IbabTable.control,
  });
  const [fromRoot, tagging]: [Match, readonly Action[]] =
    hops === 1 ? [{ inPort: rootPort, vlan: 'none', ethSrc: controller.mac }, tag] : [{ inPort: rootPort }, []];
  return [
    enter({ vlan: CONTROL_VLAN }, []),
    enter({ inPort: Port.local, vlan: 'none' }, tag),
    ...(hops === 1 ? [enter(fromRoot, tag)] : []),
    // These two take the place of Table 1's rule.
    { priority: 19001, match: ibabBroadcast, actions: [] },
    { priority: 19002, match: { ...ibabBroadcast, ...fromRoot }, actions: tagging, gotoTable: IbabTable.copyToAgent },
  ];
}

/** Li's Table 2, rules 1 to 8 in order. Where two of them overlap, the narrower one is raised by one. */
function table2(mac: string, { controller, rootPort, hops }: Uplink): AgentRule[] {
  const rule = (priority: number, match: Match, actions: readonly Action[]): AgentRule => ({
    table: IbabTable.control,
    priority,
    match: { vlan: CONTROL_VLAN, ...match },
    actions,
  });
  const toRoot = hops === 1 ? [untag, output(rootPort)] : [output(rootPort)];
  const toLocal = [untag, output(Port.local)];
  // A controller's probe that has crossed a switch must not pass for one that comes straight from it.
  const markAsRelayed: Action = { kind: 'set-field', field: { arpTha: BROADCAST_MAC } };
  return [
    rule(15000, { ethSrc: controller.mac, ethDst: mac }, toLocal),
    rule(20000, { ...ibabBroadcast, inPort: rootPort, ethSrc: controller.mac, ipSrc: controller.ip }, floodAdv),
    rule(20001, { ...udp, ethDst: controller.mac, ipDst: controller.ip, udpSrc: IBAB_PORT }, toRoot),
    rule(20000, { ...arpBroadcast, inPort: Port.local }, [output(Port.flood)]),
    rule(20000, { ...arpBroadcast, inPort: rootPort, arpOp: 1, arpSpa: controller.ip }, [
      markAsRelayed,
      output(Port.flood),
      ...toLocal,
    ]),
    rule(20001, { ethType: EtherType.arp, arpOp: 1, arpTpa: controller.ip }, toRoot),
    rule(20000, { ...udpBroadcast, udpDst: DhcpPort.server }, toRoot),
    rule(20000, { ethDst: controller.mac }, toRoot),
  ];
}

/** What a switch holds once it has a root port. The entry rules come last, so no frame meets half a table. */
export const rootPortRules = (mac: string, uplink: Uplink): AgentRule[] => [
  ...table2(mac, uplink),
  ...entryRules(uplink),
];

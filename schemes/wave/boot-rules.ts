import {
  type Action,
  BROADCAST_MAC,
  Cookie,
  discoveryRules,
  type Match,
  type Meter,
  output,
  Port,
  type Rule,
  Traffic,
  wakeOnOpenflow,
  wakeSwitch,
} from '../index.js';
import type { WaveOptions } from './options.js';
import {
  BEACON_PORT,
  BootMeter,
  Leg,
  MOST_REPLICAS,
  REPLICA_BITS,
  Table,
  TREE_VLAN,
  WavePriority,
} from './pipeline.js';

/** A lock outlasts this many beacons, and is the time that a broken way to a replica takes to heal. */
const BEACONS_A_LOCK = 5;
const LOCKS_AN_UPLINK = 3;
/** Only a switch's own frames teach the way down to it. Open vSwitch sends one after 5 s of silence. */
const DOWNLINK_IDLE_SECONDS = 15;

export const bootMeters: readonly Meter[] = [
  { id: BootMeter.beacons, packetsPerSecond: 1000, burst: 400 },
  { id: BootMeter.bootPlane, packetsPerSecond: 200_000, burst: 50_000 },
  { id: BootMeter.knocks, packetsPerSecond: 200, burst: 200 },
];

/** What the metadata says of a beacon's sender, after the tables `lock` and `samePort`. */
const Locked = { here: 0, elsewhere: 1, nowhere: 2 } as const;

const rule = (table: number, priority: number, match: Match, actions: Action[], more: Partial<Rule> = {}): Rule => ({
  table,
  priority,
  cookie: Cookie.boot,
  match,
  actions,
  ...more,
});

const extension = (text: string): Action => ({ kind: 'extension', text });
const lookUp = (table: number) => extension(`resubmit(,${table})`);
const copyTo = (table: number) => extension(`clone(resubmit(,${table}))`);
const swap = (one: string, other: string) => extension(`push:${one}[],push:${other}[],pop:${one}[],pop:${other}[]`);
const learn = (table: number, timeout: string, entry: string) =>
  extension(`learn(table=${table},${timeout},priority=${WavePriority.learned},cookie=${Cookie.learned},${entry})`);

/**
 * Has Open vSwitch cache a frame's fate by these whole fields, whatever the tables hold at the time. Cached flows then
 * never overlap. Where two do, version 3.1.0 may update the wrong one, and the other keeps an outdated action for as
 * long as frames hit it.
 */
const cacheBy = (field: string, bits: number) => extension(`move:NXM_OF_${field}[]->OXM_OF_PKT_REG2[0..${bits - 1}]`);

const FLAG = 'load:1->OXM_OF_METADATA[]';
const TO_SENDER = 'NXM_OF_ETH_DST[]=NXM_OF_ETH_SRC[]';
const ADDRESS_TO_SENDER = 'load:NXM_OF_ETH_SRC[]->NXM_OF_ETH_DST[]';
const NOTE_PORT = 'load:NXM_OF_IN_PORT[]->NXM_NX_REG1[0..15]';
const REPLICA = `NXM_NX_REG3[0..${REPLICA_BITS - 1}]`;

const SWAP_ADDRESSES = swap('NXM_OF_ETH_SRC', 'NXM_OF_ETH_DST');

/** Turns a request, whose destination has been resolved, into the reply. */
const ANSWER_ARP: Action[] = [
  SWAP_ADDRESSES,
  swap('NXM_OF_ARP_SPA', 'NXM_OF_ARP_TPA'),
  extension('move:NXM_NX_ARP_SHA[]->NXM_NX_ARP_THA[],move:NXM_OF_ETH_SRC[]->NXM_NX_ARP_SHA[]'),
  { kind: 'set-field', field: { arpOp: Traffic.arpReply.arpOp } },
  output(Port.inPort),
];

/** Clears the flag of a frame that came in by the port that a lookup has noted. */
const learnSamePort = (seconds: number) =>
  learn(
    Table.samePort,
    `hard_timeout=${seconds}`,
    'NXM_OF_IN_PORT[],NXM_NX_REG1[0..15]=NXM_OF_IN_PORT[],load:0->OXM_OF_METADATA[]',
  );

/**
 * Two planes. The boot plane is learned from replicas' beacons, and exists only while they send them. The trees are the
 * leader's. Every frame is offered to both, so neither has to know when the other works.
 */
export function bootRules(mac: string, { beaconIntervalMs }: Pick<WaveOptions, 'beaconIntervalMs'>): Rule[] {
  const lockSeconds = Math.ceil((BEACONS_A_LOCK * beaconIntervalMs) / 1000);
  const uplinkSeconds = LOCKS_AN_UPLINK * lockSeconds;
  const beacon = { ...Traffic.udp, udpDst: BEACON_PORT };
  const toLocal = rule(Table.local, 0, {}, [output(Port.local)]);
  return [
    rule(Table.classify, WavePriority.tagged, { vlan: TREE_VLAN }, [cacheBy('ETH_DST', 48)], {
      gotoTable: Table.trees,
    }),
    rule(Table.classify, WavePriority.beacon, beacon, [lookUp(Table.lock), lookUp(Table.samePort)], {
      gotoTable: Table.beacon,
    }),
    rule(Table.classify, WavePriority.own, { ethDst: mac }, [], { gotoTable: Table.local }),
    rule(Table.classify, WavePriority.planned, { inPort: Port.local }, [], { gotoTable: Table.ingress }),
    rule(Table.classify, WavePriority.bootPlane, {}, [], { gotoTable: Table.ontoBootPlane }),
    ...discoveryRules.map((discovery) => ({ ...discovery, cookie: Cookie.boot })),
    ...ingressRules(),
    ...beaconRules(lockSeconds, uplinkSeconds),
    ...bootPlaneRules(uplinkSeconds),
    toLocal,
    ...wakeOnOpenflow({ ...toLocal, priority: 1 }, Table.wake),
    // While a connection is being opened, Open vSwitch would make a packet-in of every miss.
    ...[Table.beacon, Table.newWayDown].map((table) => rule(table, 0, {}, [])),
  ];
}

/** A broadcast that no table could resolve goes one hop, as a knock on the neighbours' doors. */
function ingressRules(): Rule[] {
  const broadcast = { ethDst: BROADCAST_MAC };
  // Whichever of them is elected has then heard the Discover, and knows the way back.
  const toEachReplica = Array.from({ length: MOST_REPLICAS }, (_, index) =>
    extension(`clone(load:${index + 1}->${REPLICA},resubmit(,${Table.replicas}),resubmit(,${Table.ontoBootPlane}))`),
  );
  const ownRequest = { ...broadcast, ...Traffic.arpRequest, inPort: Port.local };
  const offerToTrees = [copyTo(Table.ontoTrees), lookUp(Table.resolve)];
  return [
    rule(Table.ingress, 2, { ...broadcast, ...Traffic.dhcpFromClient }, [...toEachReplica, output(Port.all)]),
    rule(Table.ingress, 2, ownRequest, [...offerToTrees, copyTo(Table.knock)], { gotoTable: Table.answer }),
    rule(Table.ingress, 1, {}, offerToTrees, { gotoTable: Table.knock }),
    // The request still goes to the replica, which learns the switch's address from it. Only the wait is saved.
    rule(Table.answer, 2, broadcast, []),
    rule(Table.answer, 1, Traffic.arp, ANSWER_ARP),
    rule(Table.ontoTrees, 1, Traffic.ip, [cacheBy('IP_DST', 32)]),
    rule(Table.resolve, 1, Traffic.arp, [cacheBy('ARP_TPA', 32)]),
    rule(Table.knock, 2, broadcast, [output(Port.all)]),
    rule(Table.knock, 1, {}, [], { gotoTable: Table.ontoBootPlane }),
  ];
}

/**
 * The first confirmed copy of a beacon locks its sender to that port, and shows the way back. Later offers on that port
 * go on at once, but only their confirmations renew the lock, so it does not outlast either direction of its link.
 */
function beaconRules(lockSeconds: number, uplinkSeconds: number): Rule[] {
  const asUplink = `hard_timeout=${uplinkSeconds}`;
  const replicaOfBeacon = `${REPLICA}=NXM_OF_UDP_SRC[0..${REPLICA_BITS - 1}]`;
  const lock = [
    // From a cached flow these would be learned late, even after the leader has removed them.
    cacheBy('UDP_SRC', 16),
    learn(Table.lock, `hard_timeout=${lockSeconds}`, `NXM_OF_ETH_SRC[],${FLAG},${NOTE_PORT}`),
    learnSamePort(uplinkSeconds),
    learn(Table.uplink, asUplink, `${TO_SENDER},${FLAG},load:NXM_OF_IN_PORT[]->NXM_NX_REG0[0..15]`),
    learn(Table.resolve, asUplink, `eth_type=0x806,NXM_OF_ARP_TPA[]=NXM_OF_IP_SRC[],${ADDRESS_TO_SENDER}`),
    learn(Table.replicas, asUplink, `${replicaOfBeacon},${ADDRESS_TO_SENDER}`),
  ];
  const as = (ipDscp: number): Action => ({ kind: 'set-field', field: { ipDscp } });
  const echo = [as(Leg.echo), output(Port.inPort)];
  const onward: Action[] = [as(Leg.offer), { kind: 'dec-ttl' }, output(Port.all)];
  const on = (ipDscp: number, match: Match, actions: Action[], more?: Partial<Rule>) =>
    rule(Table.beacon, 1, { ...Traffic.udp, ipDscp, ...match }, actions, more);
  const metered = { meter: BootMeter.beacons };
  return [
    // Open vSwitch learns from cached flows up to half a second late, and would let every copy pass meanwhile. Each
    // beacon has a source port of its own, which keeps beacons out of the cache for as long as there is no lock.
    rule(Table.lock, 1, Traffic.udp, [cacheBy('UDP_SRC', 16), extension(`load:${Locked.nowhere}->OXM_OF_METADATA[]`)]),
    on(Leg.fromReplica, {}, [...lock, ...onward, wakeSwitch], metered),
    on(Leg.offer, { metadata: Locked.nowhere }, echo),
    on(Leg.offer, { metadata: Locked.here }, [...echo, ...onward], metered),
    on(Leg.echo, {}, [as(Leg.confirmation), output(Port.inPort)]),
    on(Leg.confirmation, { metadata: Locked.nowhere }, [...lock, ...onward, wakeSwitch], metered),
    on(Leg.confirmation, { metadata: Locked.here }, lock),
  ];
}

function bootPlaneRules(uplinkSeconds: number): Rule[] {
  // Each `learn` has Open vSwitch check its whole cache, so a frame whose way back is known teaches nothing.
  const unflagIfWayBackIsKnown = [SWAP_ADDRESSES, lookUp(Table.downlink), SWAP_ADDRESSES, lookUp(Table.samePort)];
  // For each pair, so that a switch's paths to different replicas do not overwrite each other.
  const learnWayDown = learn(
    Table.downlink,
    `idle_timeout=${DOWNLINK_IDLE_SECONDS}`,
    `${TO_SENDER},NXM_OF_ETH_SRC[]=NXM_OF_ETH_DST[],${NOTE_PORT}`,
  );
  const lookUps = [cacheBy('ETH_SRC', 48), cacheBy('ETH_DST', 48), lookUp(Table.resolve), lookUp(Table.uplink)];
  const meter = BootMeter.bootPlane;
  return [
    rule(Table.ontoBootPlane, 1, {}, lookUps, { gotoTable: Table.bootPlane }),
    rule(Table.bootPlane, 2, { metadata: 1 }, [extension('output:NXM_NX_REG0[0..15]'), ...unflagIfWayBackIsKnown], {
      meter,
      gotoTable: Table.newWayDown,
    }),
    rule(Table.bootPlane, 1, {}, [lookUp(Table.downlink), extension('output:NXM_NX_REG1[0..15]')], { meter }),
    rule(Table.newWayDown, 1, { metadata: 1 }, [learnWayDown, learnSamePort(uplinkSeconds), wakeSwitch]),
  ];
}

import {
  type Action,
  Cookie,
  EtherType,
  type Match,
  type Meter,
  markAsRelayed,
  output,
  Port,
  Priority,
  type Rule,
  Traffic,
  wakeSwitch,
} from '../index.js';

/**
 * With a burst of one, a switch passes the first copy of a flooded ARP frame and drops those that follow around loops.
 * NORMAL therefore learns a tree, and the controllers' TCP is never flooded.
 *
 * The rate must divide 1000. Open vSwitch credits a pause with at most 1000 / rate whole milliseconds, so at any other
 * rate an empty bucket never quite fills, and each switch drops every second flood.
 */
const arpRequests: Meter = { id: 1, packetsPerSecond: 10, burst: 1 };
const arpReplies: Meter = { id: 2, packetsPerSecond: 10, burst: 1 };
/** Far above what Raft needs; with the TTL it ends any loop that is learned all the same. */
const raft: Meter = { id: 3, packetsPerSecond: 1000, burst: 300 };

/**
 * Open vSwitch learns from a frame while it works out the actions, even if a meter then drops it. A label that comes
 * off again at once makes it start over after the meter, with the frames that are left.
 */
const afterMeter: Action[] = [{ kind: 'push-mpls' }, { kind: 'pop-mpls', ethType: EtherType.arp }];

/**
 * NORMAL learns no group address. Frames that circled would otherwise teach each switch the same cycle backwards, the
 * answers would teach it forwards again, and no ARP could end it.
 */
const teachNothing: Action = { kind: 'set-field', field: { ethSrc: '03:00:00:00:00:00' } };

export const bootMeters = [arpRequests, arpReplies, raft];

const relay = (match: Match, meter: Meter, ...first: Action[]): Rule => ({
  priority: Priority.bootRelay,
  cookie: Cookie.boot,
  match,
  meter: meter.id,
  actions: [...first, output(Port.normal)],
});

export const arpRelays = [
  relay(Traffic.arpRequest, arpRequests, ...afterMeter, markAsRelayed),
  relay(Traffic.arpReply, arpReplies, ...afterMeter),
];

/** Sakic's Table 3, row by row. */
export function bootRules(mac: string): Rule[] {
  const own = (match: Match, port: number, ...then: Action[]): Rule => ({
    priority: Priority.bootOwn,
    cookie: Cookie.boot,
    match,
    actions: [output(port), ...then],
  });
  const send = (traffic: Match) => own({ inPort: Port.local, ethSrc: mac, ...traffic }, Port.all);
  const receive = (traffic: Match, ...then: Action[]) => own({ ethDst: mac, ...traffic }, Port.local, ...then);
  return [
    send(Traffic.dhcpFromClient),
    own(Traffic.dhcpFromServer, Port.local),
    send(Traffic.sshFromSwitch),
    receive(Traffic.sshToSwitch),
    send(Traffic.openflowToController),
    receive(Traffic.openflowToSwitch, wakeSwitch),
    send(Traffic.arpRequest),
    receive(Traffic.arpReply),
    send(Traffic.arpReply),
    ...arpRelays,
    relay(Traffic.raftReply, raft, { kind: 'dec-ttl' }, teachNothing),
    relay(Traffic.raftRequest, raft, { kind: 'dec-ttl' }, teachNothing),
  ];
}

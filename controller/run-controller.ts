import { setTimeout as sleep } from 'node:timers/promises';
import { BROADCAST_MAC, ipToNumber, numberToIp } from '../protocols/addresses.js';
import type { ControllerConfig, Replica } from '../protocols/controller-config.js';
import type { DhcpMessage } from '../protocols/dhcp.js';
import { DEFAULT_TIMERS } from '../protocols/timers.js';
import { loadScheme } from '../schemes/loading/in-controller.js';
import { realMachine } from '../schemes/machine/real-machine.js';
import { seededRandom } from '../topologies/random.js';
import { Election } from './cluster/election.js';
import type { EtcdMember } from './cluster/etcd-member.js';
import { readSnapshot, Store } from './cluster/store.js';
import { DhcpSocket } from './dhcp/dhcp-socket.js';
import { dropDuplicates } from './duplicates.js';
import { createEventLog } from './event-log.js';
import { Leader } from './leader.js';
import { Neighbours } from './neighbours.js';
import { attachmentKey } from './network/network-state.js';
import { Switchboard } from './openflow/switchboard.js';
import { NETWORK_FOLDER } from './planner.js';
import type { ReplicaParts } from './replica.js';
import { sshRunner } from './ssh.js';

const RETRY_MS = 30;
/** A replica that ought to lead and cannot be handed the lead by now may have failed. */
const HAND_OVER_WAIT_MS = 5000;

/** Runs one replica beside its etcd member, until its process ends. */
export async function runController(config: ControllerConfig, self: Replica, member: EtcdMember): Promise<void> {
  const log = createEventLog(config.name);
  const scheme = await loadScheme(config.scheme, config.schemeCode, log);
  const timers = { ...DEFAULT_TIMERS, ...config.timers };
  const random = seededRandom((config.seed ?? 0) + ipToNumber(self.ip));
  const neighbours = new Neighbours(config.interface, scheme.followsArp);
  const owns = (switchId: string) => config.ownSwitches?.includes(switchId) ?? true;
  const observed = new Set<string>();
  const observe = (switchId: string) => {
    if (!observed.has(switchId)) log({ event: 'observed', switch: switchId });
    observed.add(switchId);
  };
  const acceptDhcp = ({ type, clientMac }: DhcpMessage): boolean => {
    if (owns(clientMac) && type === 'discover') observe(clientMac);
    // A switch that has a session is using its address, so a Decline in its name is forged.
    return owns(clientMac) && !(type === 'decline' && parts.switchboard.sessions.has(clientMac));
  };
  const broadcastIp = numberToIp((ipToNumber(self.ip) | (2 ** (32 - config.prefixLength) - 1)) >>> 0);
  let leader: string | null = null;
  const hasMajority = () => leader !== null;
  const context = { self, replicas: config.replicas, interface: config.interface, broadcastIp, random, hasMajority };
  const settings = { options: scheme.options.parse(config.options), resilience: config.resilience };
  const parts: ReplicaParts = {
    config,
    self,
    timers,
    random,
    scheme,
    settings,
    companion: scheme.start?.({ ...realMachine(self.ip), ...context }, settings),
    log,
    switchboard: new Switchboard(log, owns, timers, () => neighbours.probeSoon(), config.chosenDatapathIds),
    dhcpSocket: new DhcpSocket(self.ip, neighbours, acceptDhcp),
    neighbours,
    ssh: sshRunner(config.ssh),
    owns,
    observe,
  };
  if (config.resilience.mode === 'replication') dropDuplicates(config.interface, log);
  await Promise.all([parts.switchboard.listen(config.tls), parts.dhcpSocket.bind()]);
  log({ event: 'started' });
  // Loaded while etcd starts, so that the first switch does not wait for it.
  if (scheme.boot(BROADCAST_MAC, settings.options).ssh) void import('ssh2');
  neighbours.keepProbing(timers.controllerProbe, random, hasMajority);
  await Promise.race([member.crashed, serve(parts, member, (elected) => (leader = elected))]);
}

async function serve(
  parts: ReplicaParts,
  member: EtcdMember,
  onLeader: (leader: string | null) => void,
): Promise<void> {
  const { config, log, switchboard, dhcpSocket } = parts;
  const election = await Election.join(member, config.replicas);
  election.onWrite = () => switchboard.alert();
  let office = new AbortController();
  for await (const { leader, term } of election.changes()) {
    office.abort();
    office = new AbortController();
    onLeader(leader);
    dhcpSocket.serve(undefined);
    switchboard.follow(term);
    if (leader === config.name) void takeOffice(parts, election, term, office.signal);
    else log({ event: 'following', leader, term });
  }
}

/** Leads for this term, unless another replica should and can. */
async function takeOffice(parts: ReplicaParts, election: Election, term: number, signal: AbortSignal): Promise<void> {
  const { name, firstLeader, replicas } = parts.config;
  const waitUntil = performance.now() + HAND_OVER_WAIT_MS;
  const claim = async (): Promise<Store | undefined> => {
    const snapshot = await readSnapshot(election.client);
    const last = snapshot.lastLeader?.name;
    if (last === undefined && firstLeader !== null && firstLeader !== name && performance.now() < waitUntil) {
      await election.handOver(firstLeader);
      return undefined;
    }
    // A replica that the bootstrap has not reached yet cannot reach the switches that it has covered.
    const isInside = (replica: string) => snapshot.entries.has(`${NETWORK_FOLDER}/${attachmentKey(replica)}`);
    if (last !== undefined && last !== name && !isInside(name) && !parts.scheme.management) {
      // Hop by hop it must start a second region and search for the first, which is slower than waiting a little.
      const waits = parts.scheme.growsFromLeader && performance.now() < waitUntil;
      const others = waits ? replicas.map((replica) => replica.name).filter(isInside) : [];
      for (const heir of new Set([last, ...others])) if (await election.handOver(heir)) return undefined;
      if (waits) return undefined;
    }
    return Store.claim(election.client, snapshot, { name, term }, signal);
  };

  while (!signal.aborted) {
    const store = await claim().catch((error: Error) => {
      if (!signal.aborted) parts.log({ event: 'warning', message: `cannot take the lead yet: ${error.message}` });
    });
    if (store && !signal.aborted) return void new Leader(parts, store, term, signal);
    await sleep(RETRY_MS);
  }
}

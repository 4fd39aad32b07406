import { setTimeout as sleep } from 'node:timers/promises';
import { BROADCAST_MAC, ipToNumber, numberToIp } from '../protocols/addresses.js';
import type { ControllerConfig } from '../protocols/controller-config.js';
import { DEFAULT_TIMERS } from '../protocols/timers.js';
import { schemeNamed } from '../schemes/registry.js';
import { Election } from './cluster/election.js';
import { type EtcdMember, startEtcdMember } from './cluster/etcd-member.js';
import { readSnapshot, Store } from './cluster/store.js';
import { DhcpSocket } from './dhcp/dhcp-socket.js';
import { createEventLog } from './event-log.js';
import { Leader } from './leader.js';
import { Neighbours } from './neighbours.js';
import { attachmentKey } from './network/network-state.js';
import { Switchboard } from './openflow/switchboard.js';
import { NETWORK_FOLDER } from './planner.js';
import type { ReplicaParts } from './replica.js';
import { sshRunner } from './ssh.js';

const RETRY_MS = 30;

/** Runs one replica until its process ends. */
export async function runController(config: ControllerConfig, dataDirectory: string): Promise<void> {
  const self = config.replicas.find(({ name }) => name === config.name);
  if (!self) throw new Error(`${config.name} is not among the replicas`);
  const member = startEtcdMember(config, self.ip, dataDirectory);
  const log = createEventLog(config.name);
  const scheme = schemeNamed(config.scheme);
  const neighbours = new Neighbours(config.interface);
  const owns = (switchId: string) => config.ownSwitches?.includes(switchId) ?? true;
  const broadcastIp = numberToIp((ipToNumber(self.ip) | (2 ** (32 - config.prefixLength) - 1)) >>> 0);
  let hasMajority = false;
  const parts: ReplicaParts = {
    config,
    self,
    timers: { ...DEFAULT_TIMERS, ...config.timers },
    scheme,
    settings: { options: scheme.options.parse(config.options), resilience: config.resilience },
    companion: scheme.start?.({ self, replicas: config.replicas, broadcastIp, hasMajority: () => hasMajority }),
    log,
    switchboard: new Switchboard(log, owns),
    dhcpSocket: new DhcpSocket(broadcastIp, neighbours),
    neighbours,
    ssh: sshRunner(config.ssh),
    owns,
  };
  await Promise.all([parts.switchboard.listen(config.tls), parts.dhcpSocket.bind()]);
  log({ event: 'started' });
  // Loaded while etcd starts, so that the first switch does not wait for it.
  if (scheme.boot(BROADCAST_MAC, parts.settings.options).ssh) void import('ssh2');
  neighbours.keepProbing();
  await Promise.race([member.crashed, serve(parts, member, (leader) => (hasMajority = leader !== null))]);
}

async function serve(
  parts: ReplicaParts,
  member: EtcdMember,
  onLeader: (leader: string | null) => void,
): Promise<void> {
  const { config, log, switchboard, dhcpSocket } = parts;
  const election = await Election.join(member, config.replicas);
  let office = new AbortController();
  for await (const { leader, term } of election.changes()) {
    office.abort();
    office = new AbortController();
    onLeader(leader);
    dhcpSocket.listener = undefined;
    switchboard.follow(term);
    if (leader === config.name) void takeOffice(parts, election, term, office.signal);
    else log({ event: 'following', leader, term });
  }
}

/** Leads for this term, unless another replica should and can. */
async function takeOffice(parts: ReplicaParts, election: Election, term: number, signal: AbortSignal): Promise<void> {
  const { name, firstLeader } = parts.config;
  const claim = async (): Promise<Store | undefined> => {
    const snapshot = await readSnapshot(election.client);
    const last = snapshot.lastLeader?.name;
    if (last === undefined && firstLeader !== null && firstLeader !== name) {
      await election.handOver(firstLeader);
      return undefined;
    }
    // A replica that the bootstrap has not reached yet cannot reach the switches that it has covered.
    const outside = !snapshot.entries.has(`${NETWORK_FOLDER}/${attachmentKey(name)}`);
    if (last !== undefined && last !== name && outside) {
      // Hop by hop it would start a second region, which could not take in the first.
      if ((await election.handOver(last)) || parts.scheme.hopByHop) return undefined;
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

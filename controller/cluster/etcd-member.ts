import { execFile, spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Etcd3, IOptions } from 'etcd3';
import { ControlPort } from '../../protocols/control-plane.js';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import { FROM_ETCD } from '../../protocols/controller-log.js';

const CLIENT_URL = 'http://127.0.0.1:2379';
/** The fewest that etcd allows. They are most of the traffic at rest. */
const HEARTBEATS_PER_TIMEOUT = 5;
/** A member without peers has nobody to wait for, but still lets a timeout pass before it elects itself. */
const LONE_TIMEOUT_MS = 100;
/** etcd keeps every version of every key unless told otherwise. Nothing here reads an old one. */
const REVISIONS_KEPT = 1000;
/** etcd accepts no more. */
const LONGEST_TIMEOUT_MS = 50_000;

/** Callers retry for themselves. By default, one call that times out would block all others for five seconds. */
const justCall = { execute: async (call: () => unknown) => call() };
const faultHandling = { host: () => justCall, global: justCall } as unknown as IOptions['faultHandling'];

export const peerUrl = (ip: string): string => `http://${ip}:${ControlPort.raft}`;

export interface EtcdMember {
  /** Resolves once the member is part of a majority, since it serves no client before. */
  readonly client: Promise<Etcd3>;
  /** Rejects if etcd exits. */
  readonly crashed: Promise<never>;
  /** Called when etcd's log mentions a leader: a hint to ask now rather than at the next poll. */
  onLeaderNews: () => void;
}

/** All but etcd's own settings and proxies. A lab's clock reaches etcd this way. */
function environment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^ETCD_|_proxy$/i.test(name));
  return { ...Object.fromEntries(inherited), ETCD_UNSUPPORTED_ARCH: process.arch };
}

/**
 * A new member first asks each peer whether the cluster knows it already, and answers nobody meanwhile. Members that
 * start together thus wait a second for each other, and no flag changes that. So its questions are made to fail at
 * once, until the returned function is called. A kernel without routing rules only makes the start slower.
 */
function forbidDialling(): () => void {
  const rule = ['ipproto', 'tcp', 'dport', String(ControlPort.raft), 'unreachable'];
  spawnSync('ip', ['rule', 'add', ...rule]);
  return () => void execFile('ip', ['rule', 'delete', ...rule], () => {});
}

/** Starts this replica's etcd, with its peer port on the in-band interface and its client port on the loopback. */
export function startEtcdMember(config: ControllerConfig, ip: string, dataDirectory: string): EtcdMember {
  // Members that start together and tick at one rate stand for election at the same instant, and split the vote.
  const stretch = 1 + 0.04 * config.replicas.findIndex(({ name }) => name === config.name);
  const timeoutMs = config.replicas.length > 1 ? config.electionTimeoutMs : LONE_TIMEOUT_MS;
  const heartbeatMs = Math.round((stretch * timeoutMs) / HEARTBEATS_PER_TIMEOUT);
  const flags = {
    name: config.name,
    'data-dir': `${dataDirectory}/etcd`,
    'listen-peer-urls': peerUrl('0.0.0.0'),
    'initial-advertise-peer-urls': peerUrl(ip),
    'listen-client-urls': CLIENT_URL,
    'advertise-client-urls': CLIENT_URL,
    'initial-cluster': config.replicas.map(({ name, ip }) => `${name}=${peerUrl(ip)}`).join(','),
    'heartbeat-interval': heartbeatMs,
    'election-timeout': Math.min(LONGEST_TIMEOUT_MS, heartbeatMs * HEARTBEATS_PER_TIMEOUT),
    // Without it, a member that was cut off would depose the leader on its return.
    'pre-vote': true,
    'max-txn-ops': 100_000,
    'max-request-bytes': 10 * 2 ** 20,
    'auto-compaction-mode': 'revision',
    'auto-compaction-retention': REVISIONS_KEPT,
    logger: 'zap',
  };
  let allowDialling = config.replicas.length > 1 ? forbidDialling() : undefined;
  const etcd = spawn(
    'etcd',
    Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`),
    { stdio: ['ignore', 'ignore', 'pipe'], env: environment() },
  );
  const lines = createInterface({ input: etcd.stderr });
  const serving = new Promise<void>((resolve) =>
    lines.on('line', (line) => {
      process.stderr.write(`${FROM_ETCD}${line}\n`);
      if (allowDialling && /starting local member|became follower/.test(line)) {
        allowDialling();
        allowDialling = undefined;
      }
      if (line.includes('serving client traffic')) resolve();
      if (/elected leader|lost leader|changed leader/.test(line)) member.onLeaderNews();
    }),
  );
  const member: EtcdMember = {
    client: Promise.all([import('etcd3'), serving]).then(
      ([{ Etcd3 }]) => new Etcd3({ hosts: CLIENT_URL, faultHandling }),
    ),
    crashed: new Promise((_, reject) => {
      etcd.on('error', reject);
      etcd.on('exit', (code, signal) => reject(new Error(`etcd exited with ${signal ?? code}; see its own log`)));
    }),
    onLeaderNews: () => {},
  };
  return member;
}

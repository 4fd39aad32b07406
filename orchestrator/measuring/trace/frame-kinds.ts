import { BROADCAST_MAC } from '../../../protocols/addresses.js';
import { ControlPort } from '../../../protocols/control-plane.js';
import { DhcpPort } from '../../../protocols/dhcp.js';
import { InputError } from '../../errors.js';
import { quote, suggest } from '../../scenario/document/key-error.js';
import type { Endpoint } from './endpoint.js';
import { EthType, type Frame } from './frame.js';

const NAMED = ['dhcp', 'arp', 'arp-reply', 'openflow', 'ssh', 'raft', 'ping'] as const;
export type FrameKind = (typeof NAMED)[number] | `${'tcp' | 'udp'}:${number}`;

export interface NamedFrame {
  /** Such as `DHCP Discover`. */
  readonly title: string;
  readonly frame: Frame;
}

const EVERYONE = '255.255.255.255';
/** For a connection that has not been opened. */
const CLIENT_PORT = 49152;
const PROTOCOLS = { icmp: 1, tcp: 6, udp: 17 };

export function readFrameKind(text: string): FrameKind {
  const kind = text
    .trim()
    .toLowerCase()
    .replace(/^icmp$/, 'ping');
  const port = Number(/^(?:tcp|udp):(\d+)$/.exec(kind)?.[1]);
  if (NAMED.some((name) => name === kind) || (port >= 1 && port <= 0xffff)) return kind as FrameKind;
  const mend = /^(tcp|udp)/.test(kind)
    ? `Give a port from 1 to 65535, as in ${kind.slice(0, 3)}:5001.`
    : suggest(text, [...NAMED, 'tcp:PORT', 'udp:PORT']);
  throw new InputError(`--frame: ${quote(text)} is no kind of frame. ${mend}`);
}

/** What two such nodes have to say to each other. */
export function usualKind(from: Endpoint, to: Endpoint): FrameKind {
  const kinds = [from.kind, to.kind].sort().join();
  if (kinds !== 'controller,switch') return kinds === 'controller,controller' ? 'raft' : 'ping';
  if (!from.ip || !to.ip) return 'dhcp';
  if (from.connections.some(({ peerIp, established }) => established && peerIp === to.ip)) return 'openflow';
  if (!from.neighbours.has(to.ip)) return 'arp';
  return to.neighbours.has(from.ip) ? 'openflow' : 'arp-reply';
}

/** The address that a DHCP server has set aside for a client, which shows in its neighbour table. */
export function offeredIp(server: Endpoint, client: Endpoint): string | undefined {
  return client.ip ?? [...server.neighbours].find(([, mac]) => mac === client.mac)?.[0];
}

function ipOf({ name, ip }: Endpoint): string {
  if (ip) return ip;
  throw new InputError(
    `${name} has no IP address yet. To see why, run "ibctl lab trace" from it to a controller with --frame dhcp.`,
  );
}

function ipFrame(
  eth: { src: string; dst: string },
  ip: { src: string; dst: string },
  protocol: keyof typeof PROTOCOLS,
  fields: Record<string, number>,
): Frame {
  const ipv4 = { ...ip, proto: String(PROTOCOLS[protocol]), tos: '0', ttl: '255', frag: 'no' };
  const last = Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, String(value)]));
  return { headers: { eth, ipv4, [protocol]: last }, vlans: [], labels: [], ethType: EthType.ipv4 };
}

/** To the MAC address that the sender has for the receiver, or else to its true one. */
function unicast(from: Endpoint, to: Endpoint, protocol: keyof typeof PROTOCOLS, fields: Record<string, number>) {
  const ip = { src: ipOf(from), dst: ipOf(to) };
  return ipFrame({ src: from.mac, dst: from.neighbours.get(ip.dst) ?? to.mac }, ip, protocol, fields);
}

function dhcp(from: Endpoint, to: Endpoint): NamedFrame {
  const { client, server } = DhcpPort;
  if (from.kind !== 'controller') {
    const [eth, ip] = [
      { src: from.mac, dst: BROADCAST_MAC },
      { src: '0.0.0.0', dst: EVERYONE },
    ];
    return { title: 'DHCP Discover', frame: ipFrame(eth, ip, 'udp', { src: client, dst: server }) };
  }
  const offered = offeredIp(from, to);
  const eth = { src: from.mac, dst: offered ? (from.neighbours.get(offered) ?? to.mac) : BROADCAST_MAC };
  const ip = { src: ipOf(from), dst: offered ?? EVERYONE };
  return { title: 'DHCP Offer', frame: ipFrame(eth, ip, 'udp', { src: server, dst: client }) };
}

function arp(from: Endpoint, to: Endpoint, isReply: boolean): NamedFrame {
  const eth = { src: from.mac, dst: isReply ? to.mac : BROADCAST_MAC };
  const tha = isReply ? to.mac : '00:00:00:00:00:00';
  const fields = { sip: ipOf(from), tip: ipOf(to), op: isReply ? '2' : '1', sha: from.mac, tha };
  return {
    title: isReply ? 'ARP reply' : 'ARP request',
    frame: { headers: { eth, arp: fields }, vlans: [], labels: [], ethType: EthType.arp },
  };
}

function connectionTo(client: Endpoint, server: Endpoint, port: number) {
  return client.connections.find(({ peerIp, peerPort }) => peerIp === server.ip && peerPort === port);
}

/** The next segment of the connection that the two have, or the first of a new one. */
function tcp(protocol: string, from: Endpoint, to: Endpoint, port: number, fromServer = false): NamedFrame {
  const connection = fromServer ? connectionTo(to, from, port) : connectionTo(from, to, port);
  const clientPort = connection?.port ?? CLIENT_PORT;
  const ports = fromServer ? { src: port, dst: clientPort } : { src: clientPort, dst: port };
  const [tcpFlags, name] = connection?.established
    ? ['ack', 'segment']
    : fromServer
      ? ['syn|ack', 'SYN-ACK']
      : ['syn', 'SYN'];
  return { title: `${protocol} ${name}`, frame: { ...unicast(from, to, 'tcp', ports), tcpFlags } };
}

/** The frame of this kind that `from` would send to `to` now. */
export function frameOf(kind: FrameKind, from: Endpoint, to: Endpoint, openflowPort: number): NamedFrame {
  switch (kind) {
    case 'dhcp':
      return dhcp(from, to);
    case 'arp':
    case 'arp-reply':
      return arp(from, to, kind === 'arp-reply');
    case 'openflow':
      return tcp('OpenFlow', from, to, openflowPort, from.kind === 'controller');
    case 'ssh':
      return tcp('SSH', from, to, ControlPort.ssh, from.kind === 'switch');
    case 'raft':
      return tcp('Raft', from, to, ControlPort.raft);
    case 'ping':
      return { title: 'ping', frame: unicast(from, to, 'icmp', { type: 8, code: 0 }) };
  }
  const port = Number(kind.slice('tcp:'.length));
  if (kind.startsWith('tcp')) return tcp('TCP', from, to, port);
  return { title: 'UDP datagram', frame: unicast(from, to, 'udp', { src: CLIENT_PORT, dst: port }) };
}

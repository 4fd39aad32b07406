import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type DhcpMessage, DhcpPort, decodeDhcp, encodeDhcp } from '../../protocols/dhcp.js';
import { decodeEthernet } from '../../protocols/ethernet.js';
import { decodeIpv4 } from '../../protocols/ipv4.js';
import { decodeUdp } from '../../protocols/udp.js';
import type { Lease } from '../../schemes/leadership.js';
import type { Neighbours } from '../neighbours.js';

const EVERYONE = '255.255.255.255';
/** A client that repeats its Discover still takes an offer for an earlier one. */
const DISCOVER_LIFE_MS = 3000;

type Listener = (request: DhcpMessage) => void;

const openSocket = () => createSocket({ type: 'udp4', reuseAddr: true, recvBufferSize: 1 << 20 });

/** UDP port 67. Every replica holds it and hears Discovers, but only the leader serves. */
export class DhcpSocket {
  private server: Listener | undefined;
  private readonly unanswered = new Map<string, { readonly request: DhcpMessage; readonly at: number }>();
  private readonly broadcasts = openSocket();
  /** Without a default route, only its source address tells the kernel where a broadcast should leave. */
  private readonly addressed = openSocket();

  constructor(
    private readonly ip: string,
    private readonly neighbours: Pick<Neighbours, 'pin'>,
    /** Told of each request first. Those that it returns false for are ignored. */
    private readonly accept: (request: DhcpMessage) => boolean,
  ) {}

  async bind(): Promise<void> {
    const sockets = [this.broadcasts.bind(DhcpPort.server), this.addressed.bind(DhcpPort.server, this.ip)];
    await Promise.all(sockets.map((socket) => once(socket, 'listening')));
    this.addressed.setBroadcast(true);
    for (const socket of sockets) socket.on('message', (payload) => this.receive(decodeDhcp(payload)));
  }

  /** A new server starts with the Discovers whose senders are still waiting. */
  serve(server: Listener | undefined): void {
    this.server = server;
    if (!server) return;
    for (const { request, at } of this.unanswered.values())
      if (performance.now() - at < DISCOVER_LIFE_MS) server(request);
    this.unanswered.clear();
  }

  async send(reply: DhcpMessage, lease: Lease | undefined, broadcast: boolean): Promise<void> {
    if (lease) await this.neighbours.pin(lease.ip, lease.mac);
    // A reply that cannot leave is like one that is lost: the client asks again.
    this.addressed.send(encodeDhcp(reply), DhcpPort.client, lease && !broadcast ? lease.ip : EVERYONE, () => {});
  }

  private receive(request: DhcpMessage | undefined): void {
    if (!request || !this.accept(request)) return;
    if (this.server) this.server(request);
    else if (request.type === 'discover') this.unanswered.set(request.clientMac, { request, at: performance.now() });
    else this.unanswered.delete(request.clientMac);
  }
}

/** The DHCP message in a frame from a packet-in, if it holds one. */
export function dhcpIn(frame: Buffer): DhcpMessage | undefined {
  const ethernet = decodeEthernet(frame);
  const ip = ethernet && decodeIpv4(ethernet.payload);
  const udp = ip && decodeUdp(ip.payload);
  return udp && decodeDhcp(udp.payload);
}

import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type DhcpMessage, DhcpPort, decodeDhcp, encodeDhcp } from '../../protocols/dhcp.js';
import { decodeEthernet } from '../../protocols/ethernet.js';
import { decodeIpv4 } from '../../protocols/ipv4.js';
import { decodeUdp } from '../../protocols/udp.js';
import type { Lease } from '../../schemes/leadership.js';
import type { Neighbours } from '../neighbours.js';

/** UDP port 67. Every replica holds it, but only the leader sets a listener. */
export class DhcpSocket {
  listener: ((request: DhcpMessage) => void) | undefined;
  private readonly socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 20 });

  constructor(
    private readonly broadcastIp: string,
    private readonly neighbours: Neighbours,
  ) {}

  async bind(): Promise<void> {
    await once(this.socket.bind(DhcpPort.server), 'listening');
    this.socket.setBroadcast(true);
    this.socket.on('message', (payload) => {
      const request = decodeDhcp(payload);
      if (request) this.listener?.(request);
    });
  }

  async send(reply: DhcpMessage, to: Lease | undefined): Promise<void> {
    if (to) await this.neighbours.pin(to.ip, to.mac);
    // A reply that cannot leave is like one that is lost: the client asks again.
    this.socket.send(encodeDhcp(reply), DhcpPort.client, to?.ip ?? this.broadcastIp, () => {});
  }
}

/** The DHCP message in a frame from a packet-in, if it holds one. */
export function dhcpIn(frame: Buffer): DhcpMessage | undefined {
  const ethernet = decodeEthernet(frame);
  const ip = ethernet && decodeIpv4(ethernet.payload);
  const udp = ip && decodeUdp(ip.payload);
  return udp && decodeDhcp(udp.payload);
}

import { ControlPort } from '../../protocols/control-plane.js';
import { EtherType, encodeEthernet } from '../../protocols/ethernet.js';
import { encodeIpv4, IpProtocol } from '../../protocols/ipv4.js';
import { encodeTcp, TcpFlag } from '../../protocols/tcp.js';
import type { Session } from './session.js';

type Ended = Pick<Session, 'id' | 'ip' | 'tcpPort'>;

/**
 * The sessions that ended and have no successor. A switch that was out of reach missed the end, and would hold on to
 * its own half until TCP next retransmits, which is ever more seconds away.
 */
export class EndedSessions {
  private readonly sessions = new Map<string, Ended>();

  add({ id, ip, tcpPort }: Ended): void {
    this.sessions.set(id, { id, ip, tcpPort });
  }

  forget(switchId: string): void {
    this.sessions.delete(switchId);
  }

  /**
   * A frame that has the switch find out now. It acknowledges a SYN on an open connection (RFC 5961, section 4), and
   * this controller's kernel answers that with a reset.
   */
  reminderFor(switchId: string, from: { readonly ip: string; readonly mac: string }): Buffer | undefined {
    const ended = this.sessions.get(switchId);
    if (!ended) return undefined;
    const ends = { source: from.ip, destination: ended.ip };
    const ports = { sourcePort: ControlPort.openflow, destinationPort: ended.tcpPort };
    const segment = encodeTcp({ ...ports, sequence: 0, acknowledgement: 0, flags: TcpFlag.syn }, ends);
    const payload = encodeIpv4({ ...ends, protocol: IpProtocol.tcp, payload: segment });
    return encodeEthernet({ destination: switchId, source: from.mac, etherType: EtherType.ipv4, payload });
  }
}

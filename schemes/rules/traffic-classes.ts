import { ControlPort } from '../../protocols/control-plane.js';
import { DhcpPort } from '../../protocols/dhcp.js';
import { EtherType } from '../../protocols/ethernet.js';
import { IpProtocol } from '../../protocols/ipv4.js';
import type { Match } from '../../protocols/openflow/rule.js';

const ip = { ethType: EtherType.ipv4 };
const tcp = { ...ip, ipProto: IpProtocol.tcp };
const udp = { ...ip, ipProto: IpProtocol.udp };
const arp = { ethType: EtherType.arp };

/** The kinds of control traffic, as matches to build on. */
export const Traffic = {
  ip,
  tcp,
  udp,
  arp,
  arpRequest: { ...arp, arpOp: 1 },
  arpReply: { ...arp, arpOp: 2 },
  lldp: { ethType: EtherType.lldp },
  dhcpFromClient: { ...udp, udpSrc: DhcpPort.client },
  dhcpFromServer: { ...udp, udpSrc: DhcpPort.server },
  sshToSwitch: { ...tcp, tcpDst: ControlPort.ssh },
  sshFromSwitch: { ...tcp, tcpSrc: ControlPort.ssh },
  openflowToController: { ...tcp, tcpDst: ControlPort.openflow },
  openflowToSwitch: { ...tcp, tcpSrc: ControlPort.openflow },
  raftRequest: { ...tcp, tcpDst: ControlPort.raft },
  raftReply: { ...tcp, tcpSrc: ControlPort.raft },
} as const satisfies Record<string, Match>;

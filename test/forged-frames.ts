import { controllerIp, controllerMac, switchMac } from '../orchestrator/testbed/addressing.js';
import { BROADCAST_MAC } from '../protocols/addresses.js';
import { encodeArp } from '../protocols/arp.js';
import { PROBE_IP } from '../protocols/control-plane.js';
import { DhcpPort, encodeDhcp } from '../protocols/dhcp.js';
import { EtherType, encodeEthernet } from '../protocols/ethernet.js';
import { encodeIpv4, IpProtocol } from '../protocols/ipv4.js';
import { encodeLldp } from '../protocols/lldp.js';
import { encodeUdp } from '../protocols/udp.js';
import { BEACON_PORT, TREE_VLAN } from '../schemes/wave/pipeline.js';
import { treeAddress } from '../schemes/wave/tree-address.js';

export const STRANGER_MAC = '02:ee:00:00:00:01';
const NOBODY = '00:00:00:00:00:00';

function arp(destination, senderIp, targetIp, vlan?) {
  const payload = encodeArp({ operation: 'request', senderMac: STRANGER_MAC, senderIp, targetMac: NOBODY, targetIp });
  return encodeEthernet({ destination, source: STRANGER_MAC, etherType: EtherType.arp, vlan, payload });
}

function broadcast(mac, ip, sourcePort, destinationPort, content) {
  const datagram = encodeUdp({ sourcePort, destinationPort, payload: content });
  const header = { source: ip, destination: '255.255.255.255', protocol: IpProtocol.udp, ttl: 64 };
  const payload = encodeIpv4({ ...header, payload: datagram });
  return encodeEthernet({ destination: BROADCAST_MAC, source: mac, etherType: EtherType.ipv4, payload });
}

function dhcp(type) {
  const message = { type, xid: 1, broadcast: false, clientMac: switchMac(2), clientIp: '0.0.0.0', yourIp: '0.0.0.0' };
  return broadcast(switchMac(2), '0.0.0.0', DhcpPort.client, DhcpPort.server, encodeDhcp(message));
}

/** Frames in the names of three controllers and of S2, whose address is `switchIp`. */
export const forgedFrames = (switchIp) => [
  ...[1, 2, 3].flatMap((number) => [
    broadcast(controllerMac(number), controllerIp(number), 20_000 + number, BEACON_PORT, Buffer.from('call')),
    arp(switchMac(2), controllerIp(number), switchIp),
    arp(treeAddress(0, 'down', switchIp), controllerIp(number), switchIp, TREE_VLAN),
    arp(controllerMac(number), switchIp, controllerIp(number)),
    arp(BROADCAST_MAC, controllerIp(number), PROBE_IP),
  ]),
  ...[1, 2].map((port) => encodeLldp({ chassis: switchMac(1), port })),
  dhcp('decline'),
  dhcp('discover'),
];

// Between frames, which agents handle, and packets, which the walker follows.
import { decodeArp, encodeArp } from '../../protocols/arp.js';
import { decodeEthernet, EtherType, encodeEthernet } from '../../protocols/ethernet.js';
import { decodeIpv4 } from '../../protocols/ipv4.js';
import { decodeUdpFrame, encodeUdpFrame } from '../../protocols/udp-frame.js';
import type { Packet } from '../packet-walker.js';

export function packetOf(frame: Buffer): Packet {
  const ethernet = decodeEthernet(frame);
  if (!ethernet) throw new Error(`a frame of ${frame.length} bytes is shorter than Ethernet's header`);
  const { source, destination, etherType, vlan, payload } = ethernet;
  const arp = etherType === EtherType.arp ? decodeArp(payload) : undefined;
  const ip = etherType === EtherType.ipv4 ? decodeIpv4(payload) : undefined;
  const udp = decodeUdpFrame(frame);
  return {
    ethSrc: source,
    ethDst: destination,
    ethType: etherType,
    ...(vlan !== undefined && { vlan }),
    ...(arp && { arpOp: arp.operation === 'request' ? 1 : 2, arpSha: arp.senderMac, arpSpa: arp.senderIp }),
    ...(arp && { arpTha: arp.targetMac, arpTpa: arp.targetIp }),
    ...(ip && { ipSrc: ip.source, ipDst: ip.destination, ipProto: ip.protocol, ttl: ip.ttl }),
    ...(udp && { udpSrc: udp.from.port, udpDst: udp.to.port }),
  };
}

/** The frame with the headers that rules have given its packet: those of Ethernet, ARP and UDP. */
export function rewritten(frame: Buffer, packet: Packet): Buffer {
  const { ethSrc = '', ethDst = '', ethType = 0, ipSrc = '', ipDst = '', udpSrc = 0, udpDst = 0, ttl } = packet;
  const vlan = packet.vlan === 'none' ? undefined : packet.vlan;
  const udp = decodeUdpFrame(frame);
  if (udp) {
    const from = { mac: ethSrc, ip: ipSrc, port: udpSrc };
    return encodeUdpFrame({ from, to: { mac: ethDst, ip: ipDst, port: udpDst }, payload: udp.payload, ttl, vlan });
  }
  const { arpOp, arpSha = '', arpSpa = '', arpTha = '', arpTpa = '' } = packet;
  const ends = { senderMac: arpSha, senderIp: arpSpa, targetMac: arpTha, targetIp: arpTpa };
  const arp = arpOp && encodeArp({ operation: arpOp === 1 ? 'request' : 'reply', ...ends });
  const payload = arp || (decodeEthernet(frame)?.payload ?? Buffer.alloc(0));
  return encodeEthernet({ source: ethSrc, destination: ethDst, etherType: ethType, vlan, payload });
}

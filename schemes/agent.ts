/**
 * `ibctl/scheme/agent`: frames and OpenFlow for a switch's agent. It loads no package, since every switch runs one.
 * @experimental
 * @module
 */
export * from '../protocols/addresses.js';
export { decodeArp, encodeArp } from '../protocols/arp.js';
export { ControlPort } from '../protocols/control-plane.js';
export { type DhcpMessage, DhcpPort, decodeDhcp, encodeDhcp } from '../protocols/dhcp.js';
export { decodeEthernet, type EthernetFrame, EtherType, encodeEthernet } from '../protocols/ethernet.js';
export { decodeIpv4, encodeIpv4, IpProtocol } from '../protocols/ipv4.js';
export { WHOLE_FRAME } from '../protocols/openflow/actions.js';
export { decode, encode, MessageStream } from '../protocols/openflow/codec.js';
export type { Reply, Request } from '../protocols/openflow/message.js';
export { type Action, type Match, output, Port, type Rule } from '../protocols/openflow/rule.js';
export { decodeUdp, encodeUdp } from '../protocols/udp.js';
export { Cookie } from './plan.js';

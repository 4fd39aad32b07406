/**
 * `ibctl/scheme/agent`: all that a switch's agent may use. It loads no package, since every switch runs one.
 * docs/reference/scheme-api.md describes each name.
 * @module
 */
export {
  BROADCAST_MAC,
  bytesToMac,
  ipToNumber,
  macToBytes,
  macToNumber,
  numberToIp,
  numberToMac,
} from '../protocols/addresses.js';
export { decodeArp, encodeArp } from '../protocols/arp.js';
export { ControlPort } from '../protocols/control-plane.js';
export { type DhcpMessage, DhcpPort, decodeDhcp, encodeDhcp } from '../protocols/dhcp.js';
export { decodeEthernet, type EthernetFrame, EtherType, encodeEthernet } from '../protocols/ethernet.js';
export { decodeIpv4, encodeIpv4, IpProtocol } from '../protocols/ipv4.js';
export { WHOLE_FRAME } from '../protocols/openflow/actions.js';
export { decode, encode, MessageStream } from '../protocols/openflow/codec.js';
export type { Reply, Request } from '../protocols/openflow/message.js';
export {
  type Action,
  type Group,
  type Match,
  type Meter,
  output,
  Port,
  type Rule,
} from '../protocols/openflow/rule.js';
export { decodeUdp, encodeUdp } from '../protocols/udp.js';
export { decodeUdpFrame, encodeUdpFrame, type UdpFrame } from '../protocols/udp-frame.js';
export {
  type Agent,
  type AgentDefinition,
  type AgentHooks,
  type AgentRule,
  type AgentTables,
  type Bridge,
  defineAgent,
  type IpStack,
  toAgent,
} from './agents/definition.js';
export type { Cancel, Clock, CommandResult, Machine, UdpAddress, UdpSocket } from './machine/machine.js';
export { Cookie } from './plan.js';
export { markAsRelayed } from './rules/discovery-rules.js';
export { Traffic } from './rules/traffic-classes.js';

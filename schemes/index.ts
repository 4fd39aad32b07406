// `ibctl/scheme`: all that a scheme may use, the built-in ones included.
// docs/reference/scheme-api.md describes each name.
export { z } from 'zod';
export {
  BROADCAST_MAC,
  bytesToMac,
  ipToNumber,
  macToBytes,
  macToNumber,
  numberToIp,
  numberToMac,
} from '../protocols/addresses.js';
export {
  ControlPort,
  type DiscoveredLink,
  /** @experimental */
  PROBE_IP,
  portKey,
  type Route,
  type SwitchPort,
} from '../protocols/control-plane.js';
export type { Replica, Resilience } from '../protocols/controller-config.js';
export type { LogRecord } from '../protocols/controller-log.js';
export { type DhcpMessage, DhcpPort } from '../protocols/dhcp.js';
export { duration, formatDuration } from '../protocols/duration.js';
export { decodeEthernet, type EthernetFrame, EtherType, encodeEthernet } from '../protocols/ethernet.js';
export { decodeIpv4, encodeIpv4, IpProtocol } from '../protocols/ipv4.js';
export {
  type Action,
  type Group,
  type Match,
  type Meter,
  output,
  Port,
  type Rule,
  type Tables,
} from '../protocols/openflow/rule.js';
export { formatRule } from '../protocols/openflow/text.js';
export { DHCP_PERIOD_MS, VENDOR_CLASS } from '../protocols/switch-boot.js';
export { decodeTcp, TcpFlag } from '../protocols/tcp.js';
export type { Timers } from '../protocols/timers.js';
export { decodeUdp, encodeUdp } from '../protocols/udp.js';
export { decodeUdpFrame, encodeUdpFrame, type UdpFrame } from '../protocols/udp-frame.js';
export { disjointPaths } from '../topologies/disjoint-paths.js';
export type { Graph, Path } from '../topologies/graph.js';
export { components, distances, shortestPath, shortestPathTree, type Uplink } from '../topologies/traversal.js';
export { toAgent } from './agents/definition.js';
export type { LeaderHooks, Leadership, Lease, PacketIn } from './leadership.js';
export type { Cancel, Clock, CommandResult, Machine, UdpAddress, UdpSocket } from './machine/machine.js';
export {
  type Admission,
  graphOf,
  type NetworkView,
  portOn,
  portRoles,
  type ViewController,
  type ViewSwitch,
} from './network-view.js';
export { type Packet, type Walk, type WalkedNetwork, walk } from './packet-walker.js';
export { Cookie, Plan, type Stepped } from './plan.js';
export {
  /** @experimental */
  addSparePaths,
} from './recovery/spare-paths.js';
export { addControlPaths, refuseResilience } from './rules/control-paths.js';
export { discoveryRules, inactivePortRule, markAsRelayed } from './rules/discovery-rules.js';
export { forwardingAlong, reversed } from './rules/forwarding.js';
export { Priority } from './rules/priorities.js';
export { addSwitchPaths, localRules } from './rules/replicated-paths.js';
export { sakicTableBounds } from './rules/table-bounds.js';
export { Traffic } from './rules/traffic-classes.js';
export { addTreeRules } from './rules/tree-rules.js';
export {
  /** @experimental */
  wakeOnOpenflow,
  /** @experimental */
  wakeSwitch,
} from './rules/wake-rules.js';
export {
  defineScheme,
  type FactoryState,
  type FaultKind,
  type ReplicaContext,
  type Scheme,
  type SchemeDefinition,
  type SchemeMeasures,
  type SchemeSettings,
  type SwitchAgent,
} from './scheme.js';
export { type Simulation, type SimulationSettings, simulate } from './simulation/simulation.js';
export { provisionOverSsh, setControllersCommand } from './ssh-provisioning.js';
export { networkOf, viewOf } from './test-views.js';

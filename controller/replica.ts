import type { ControllerConfig, Replica } from '../protocols/controller-config.js';
import type { Timers } from '../protocols/timers.js';
import type { Scheme, SchemeSettings } from '../schemes/scheme.js';
import type { Random } from '../topologies/random.js';
import type { DhcpSocket } from './dhcp/dhcp-socket.js';
import type { EventLog } from './event-log.js';
import type { Neighbours } from './neighbours.js';
import type { Switchboard } from './openflow/switchboard.js';
import type { RunOverSsh } from './ssh.js';

/** The parts of a replica that last through every change of leader. */
export interface ReplicaParts {
  readonly config: ControllerConfig;
  readonly self: Replica;
  readonly timers: Timers;
  readonly random: Random;
  readonly scheme: Scheme;
  readonly settings: SchemeSettings;
  /** What the scheme started on this replica. */
  readonly companion: unknown;
  readonly log: EventLog;
  readonly switchboard: Switchboard;
  readonly dhcpSocket: DhcpSocket;
  readonly neighbours: Neighbours;
  readonly ssh: RunOverSsh;
  /** Whether this controller may admit the switch. */
  owns(switchId: string): boolean;
  /** Logs the first time that this replica sees a switch. */
  observe(switchId: string): void;
}

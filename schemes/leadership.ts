import type { SwitchPort } from '../protocols/control-plane.js';
import type { Replica } from '../protocols/controller-config.js';
import type { ControllerEvent } from '../protocols/controller-log.js';
import type { DhcpMessage } from '../protocols/dhcp.js';
import type { Rule } from '../protocols/openflow/rule.js';
import type { Timers } from '../protocols/timers.js';
import type { Machine } from './machine/machine.js';
import type { NetworkView } from './network-view.js';

export interface Lease {
  /** The switch's id. */
  readonly mac: string;
  readonly ip: string;
}

export interface PacketIn {
  readonly at: SwitchPort;
  readonly cookie: number;
  readonly frame: Buffer;
}

/** What a scheme or an application may do while its replica leads. */
export interface Leadership extends Machine {
  /** Aborts when the replica is deposed. */
  readonly signal: AbortSignal;
  readonly self: Replica;
  readonly replicas: readonly Replica[];
  /** The name of the controller's one network interface. */
  readonly interface: string;
  /** That interface's MAC address. */
  mac(): string;
  readonly timers: Timers;
  /** The view last committed. */
  view(): NetworkView;
  leases(): Lease[];
  /** From now on, frames for the address that this switch has leased, or will, go to `mac` in place of its id. */
  reachAt(switchId: string, mac: string): void;
  hasSession(switchId: string): boolean;
  /**
   * Whether the switch has a session, and has said nothing on it for a whole round.
   * @experimental
   */
  isSilent(switchId: string): boolean;
  /** The ports of a switch that have carrier, as last heard. */
  workingPorts(switchId: string): number[];
  /** What this or an earlier leader has remembered under `folder`. */
  recall<Value>(folder: string): Map<string, Value>;
  /** Resolves when a majority holds the value. */
  remember(folder: string, key: string, value: unknown): Promise<void>;
  log(event: ControllerEvent): void;
  /** Logs the first time that a switch is seen. A DHCP Discover does so by itself. */
  observe(switchId: string): void;
  /** Runs a shell command on a switch. Resolves with its output, and rejects unless it exits with 0. */
  ssh(ip: string, command: string): Promise<string>;
  /** Sends a frame out of a switch's port, or out of several, with one message to each switch. */
  packetOut(from: SwitchPort | readonly SwitchPort[], frame: Buffer): void;
  /**
   * Sends LLDP out of a switch's ports now, rather than with the next round.
   * @experimental
   */
  probeLinks(switchId: string): void;
  /**
   * Admits a switch at every unused port until it is reached. One that has its address sends no Discover to be found by.
   * @experimental
   */
  seek(switchId: string): void;
  /** Commits the scheme's progress, which the next view and the next leader see. */
  setStage(stage: string): void;
  /**
   * True until the plan for the latest view is in force.
   * @experimental
   */
  installing(): boolean;
  /**
   * Removes from every switch the entries with `Cookie.learned`. Resolves with how many there were.
   * @experimental
   */
  forgetLearned(): Promise<number>;
  /** Plans again. Resolves when step 0 of the new plan is in force on the switch, or with none named, every step. */
  replan(switchId?: string): Promise<void>;
}

/** What the leader tells a scheme or an application, and asks of it. */
export interface LeaderHooks {
  /** The IP address for a switch that has no lease yet. Undefined gives it the lowest free one. */
  chooseAddress?(request: DhcpMessage): string | undefined;
  /** DHCP option 43 for this client. */
  vendorInfo?(request: DhcpMessage): string | undefined;
  /**
   * Holds back the offer of a new lease. Resolving with false says that the address is taken.
   * @experimental
   */
  checkAddress?(lease: Lease): Promise<boolean>;
  /** A switch has been given its address after a boot. */
  onLease?(lease: Lease): void;
  /**
   * What a switch that connects from outside the view holds until it is planned, in place of all the controller's
   * entries. For a scheme whose switches have no boot rules to keep their sessions alive.
   * @experimental
   */
  firstRules?(lease: Lease): readonly Rule[];
  /** Every packet-in but LLDP, controllers' probes and the Discovers from inactive ports. */
  onPacketIn?(packet: PacketIn): void;
  /**
   * A switch has connected. The leader leaves it alone until this resolves.
   * @experimental
   */
  beforeAdoption?(switchId: string): Promise<void>;
  /**
   * Whether the switch still runs a spanning tree protocol. BFD waits, since starting it takes a port out of that tree.
   * @experimental
   */
  runsSpanningTree?(switchId: string): boolean;
  /** A switch's first changes since it connected to this leader are in force. */
  onManaged?(switchId: string): void;
  /** A view was committed and is about to be planned. */
  onView?(view: NetworkView): void;
  /** True while more work is to come, which keeps the leader from calling the network settled. Call `replan` after. */
  busy?(): boolean;
}

import type { Meter, Rule } from './openflow/rule.js';

/** A switch's factory state, as its scheme defines it. Only an external control plane presets addresses. */
export interface SwitchBoot {
  readonly failMode: 'secure' | 'standalone';
  readonly rstp: boolean;
  /** Open vSwitch's hidden in-band rules. */
  readonly inBandRules: boolean;
  readonly rules: readonly Rule[];
  readonly meters: readonly Meter[];
  /** Runs an SSH server that accepts the lab's controller key. */
  readonly ssh: boolean;
  /** `option-43` sends the vendor class and takes the controller list from the lease. `agent` leaves DHCP to the agent. */
  readonly dhcp: 'address' | 'option-43' | 'agent' | 'none';
  /** A preset address, with its prefix length. */
  readonly address?: string;
  /** Preset targets, such as `tcp:10.10.0.1:6653`. */
  readonly controllers?: readonly string[];
  /** The versions of OpenFlow that it offers, such as `OpenFlow13`. By default, all that Open vSwitch has. */
  readonly protocols?: readonly string[];
  /** Further rules, in ovs-ofctl's syntax. */
  readonly ruleText?: string;
  /** Holds the lab's CA certificate and a certificate of its own, for `ssl:` controllers. */
  readonly tls: boolean;
  /** Every port runs BFD at this interval. The leader then checks by LLDP only the links whose session is not up. */
  readonly bfdIntervalMs?: number;
  /** A Node.js program to run beside Open vSwitch: its path under `dist/`, then its arguments. */
  readonly agent?: readonly string[];
  /** That program as the text of one ES module, which makes its path a mere name. Either prints the line `ready`. */
  readonly agentCode?: string;
  /** A user's command to run beside Open vSwitch. */
  readonly agentCommand?: readonly string[];
}

/** The DHCP vendor class (option 60) that asks for the controller list. */
export const VENDOR_CLASS = 'openflow';

/** A switch's DHCP client repeats its Discover this often. */
export const DHCP_PERIOD_MS = 1000;

/** The one version of OpenFlow that a switch speaks, if it is held to one. That binds the lab's own tools too. */
export const pinnedProtocol = ({ protocols }: Pick<SwitchBoot, 'protocols'>): string | undefined =>
  protocols?.length === 1 ? protocols[0] : undefined;

/** What to give `ovs-ofctl -O`. */
export const toolsProtocol = (boot: Pick<SwitchBoot, 'protocols'>): string => pinnedProtocol(boot) ?? 'OpenFlow13';

import type { Meter, Rule } from './openflow/rule.js';

/** A switch's factory state, as its scheme defines it. It holds no IP address and no controller's address. */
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
  readonly dhcp: 'address' | 'option-43' | 'agent';
  /** Holds the lab's CA certificate and a certificate of its own, for `ssl:` controllers. */
  readonly tls: boolean;
  /** A Node.js program to run beside Open vSwitch: its path under `dist/`, then its arguments. */
  readonly agent?: readonly string[];
}

/** The DHCP vendor class (option 60) that asks for the controller list. */
export const VENDOR_CLASS = 'openflow';

import type { DataPlaneConfig } from './data-plane.js';
import type { PeeringConfig } from './peering.js';
import type { Timers } from './timers.js';

export type ResilienceMode = 'replication' | 'protection' | 'restoration' | 'none';

export interface Resilience {
  readonly mode: ResilienceMode;
  /** Failures to survive at once. */
  readonly k: number;
}

export interface Replica {
  readonly name: string;
  readonly ip: string;
}

/** All that a controller is told. It names no link and no port; only a domain's controller is told its switches. */
export interface ControllerConfig extends DataPlaneConfig {
  readonly name: string;
  /** Every replica, this one included. */
  readonly replicas: readonly Replica[];
  readonly firstLeader: string | null;
  readonly electionTimeoutMs: number;
  /** Those that are left out have their defaults. */
  readonly timers?: Partial<Timers>;
  /** Where its own random choices come from. */
  readonly seed?: number;
  /** The network interface that its one cable is plugged into. */
  readonly interface: string;
  readonly prefixLength: number;
  readonly pool: { readonly first: string; readonly size: number };
  /** The operator has set datapath ids, so they do not tell the switches' MAC addresses. */
  readonly chosenDatapathIds?: boolean;
  /** The only switches that it admits, by MAC address. When absent, any. */
  readonly ownSwitches?: readonly string[];
  /** Present if it is one of several domains. */
  readonly peering?: PeeringConfig;
  readonly scheme: string;
  /** A user's scheme as one ES module, which runs in place of the built-in one of that name. */
  readonly schemeCode?: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly resilience: Resilience;
  readonly ssh: { readonly privateKey: string; readonly switchHostKey: string };
  /** PEM texts, when OpenFlow runs over TLS. */
  readonly tls?: { readonly ca: string; readonly certificate: string; readonly key: string };
}

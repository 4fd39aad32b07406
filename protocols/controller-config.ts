import type { DataPlaneConfig } from './data-plane.js';
import type { PeeringConfig } from './peering.js';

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

/** All that a controller is told. Nothing here describes the topology. */
export interface ControllerConfig extends DataPlaneConfig {
  readonly name: string;
  /** Every replica, this one included. */
  readonly replicas: readonly Replica[];
  readonly firstLeader: string | null;
  readonly electionTimeoutMs: number;
  /** The network interface that its one cable is plugged into. */
  readonly interface: string;
  readonly prefixLength: number;
  readonly pool: { readonly first: string; readonly size: number };
  /** The only switches that it admits, by MAC address. When absent, any. */
  readonly ownSwitches?: readonly string[];
  /** Present if it is one of several domains. */
  readonly peering?: PeeringConfig;
  readonly scheme: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly resilience: Resilience;
  readonly ssh: { readonly privateKey: string; readonly switchHostKey: string };
  /** PEM texts, when OpenFlow runs over TLS. */
  readonly tls?: { readonly ca: string; readonly certificate: string; readonly key: string };
}

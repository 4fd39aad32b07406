/** How the hosts' flows survive a failure. */
export type DataRecovery = 'protection' | 'restoration';

/** What a controller is told to do for data traffic. Hosts, flows and link speeds it has to find out. */
export interface DataPlaneConfig {
  /** Sets up paths for the flows of hosts whose addresses lie in `subnet`. */
  readonly forwarding?: { readonly subnet: string; readonly recovery: DataRecovery };
  /** Serves control traffic before data on every port. */
  readonly queuing?: boolean;
  /** Runs BFD on every link, at this interval. */
  readonly bfdIntervalMs?: number;
}

/** The milestone that a leader logs when BFD has declared a link dead that still carries frames. */
export const BFD_FALSE_ALARM = 'bfd-false-alarm';

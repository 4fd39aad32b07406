/** How the hosts' flows survive a failure. */
export type DataRecovery = 'protection' | 'restoration';

/** What a controller is told to do for data traffic. Hosts, flows and link speeds it has to find out. */
export interface DataPlaneConfig {
  /** Sets up paths for the flows of hosts whose addresses lie in these `subnets`. */
  readonly forwarding?: { readonly subnets: readonly string[]; readonly recovery: DataRecovery };
  /** Serves control traffic before data on every port. */
  readonly queuing?: boolean;
  /** Runs BFD on every link, at this interval. */
  readonly bfdIntervalMs?: number;
}

/** What a leader logs about BFD. */
export const BfdMilestone = {
  /** BFD has declared a link dead that still carries frames. */
  falseAlarm: 'bfd-false-alarm',
  /** How many known links lack a session that is up, whenever that changes. */
  linksNotUp: 'bfd-links-not-up',
} as const;

/** The size of the frames that make up a scenario's load. */
export const LOAD_FRAME_BYTES = 1000;

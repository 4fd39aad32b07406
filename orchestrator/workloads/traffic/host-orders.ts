// What the lab and the program on a host say to each other, as lines of JSON.

/** Flows go to consecutive UDP ports, from this one. */
export const FIRST_FLOW_PORT = 20_000;

export interface Target {
  readonly ip: string;
  readonly port: number;
}

/** Small packets that carry a mark and a number, and whose sending and arrival are both reported. */
export interface Series {
  readonly mark: number;
  /** Packet N goes to target N, and round again. */
  readonly targets: readonly Target[];
  readonly intervalMs: number;
  /** Packets an interval; 1 when absent. */
  readonly burst?: number;
  /** Without it, the series runs until it is ended. */
  readonly count?: number;
  /** Its packets pass the links' queues by, so congestion neither holds nor drops them. */
  readonly pastQueues?: boolean;
}

/** Frames at the moments of a Poisson process, to the targets in turn. */
export interface Stream {
  readonly targets: readonly Target[];
  readonly framesPerSecond: number;
  readonly frameBytes: number;
  readonly seed: number;
}

export type HostOrder =
  | { readonly order: 'send'; readonly series: Series }
  | { readonly order: 'end'; readonly mark: number }
  | { readonly order: 'offer'; readonly stream: Stream }
  /** Ends every stream. */
  | { readonly order: 'rest' }
  | { readonly order: 'report' };

/** A mark, a packet's number and the monotonic clock. */
export type Sighting = readonly [mark: number, number: number, atMs: number];

/** Printed when the program is asked, and now and then while there are sightings. */
export interface HostReport {
  readonly asked: boolean;
  readonly sent: Sighting[];
  readonly arrived: Sighting[];
  /** The streams' frames so far. */
  readonly offered: number;
  readonly received: number;
}

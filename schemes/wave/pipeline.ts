/** The tables of a wave switch, in the order that a frame meets them. */
export const Table = {
  classify: 0,
  /** Frames from a port that has never led to a switch or a controller. */
  guard: 1,
  /** Frames that enter the network here, from the switch itself or from a controller. */
  ingress: 2,
  /** The leader's rules that send a copy along each tree, by the destination's IP address. */
  ontoTrees: 3,
  /** The leader's rules that follow a tree. */
  trees: 4,
  /** Turns an ARP request for a replica into unicast, so that nothing but beacons is ever flooded. */
  resolve: 5,
  /** Does the same for DHCP, with an entry for each replica. */
  replicas: 6,
  knock: 7,
  /** The port that each replica's beacons are locked to. */
  lock: 8,
  /** Compares that port with the ingress port, which no single rule can. */
  samePort: 9,
  beacon: 10,
  ontoBootPlane: 11,
  uplink: 12,
  bootPlane: 13,
  /** The port towards a switch, for each replica. */
  downlink: 14,
  newWayDown: 15,
  /** Frames for the switch itself, from either plane. */
  local: 16,
  wake: 17,
  /** Answers the switch's own ARP request for a replica. */
  answer: 18,
} as const;

export const WavePriority = {
  bootPlane: 1,
  learned: 2,
  knock: 80,
  planned: 100,
  own: 200,
  beacon: 300,
  tagged: 350,
  guard: 390,
} as const;

/** The steps of a plan. They come after those of data traffic, which must not wait for their pauses. */
export const Step = { trees: 100_000, ontoTrees: 100_001, guard: 100_002 } as const;

export const BootMeter = { beacons: 1, bootPlane: 2, knocks: 3 } as const;

/** Frames on the trees carry this VLAN. */
export const TREE_VLAN = 4000;

export const BEACON_PORT = 6634;
/** The low bits of a beacon's source port hold its replica's number, from 1. */
export const REPLICA_BITS = 3;
export const MOST_REPLICAS = 2 ** REPLICA_BITS - 1;

/**
 * A beacon's DSCP. It crosses a link as an offer, comes back as an echo and crosses again as a confirmation, which
 * proves to the far switch that the link works both ways. Only a replica's own cable is taken on trust.
 */
export const Leg = { fromReplica: 0, offer: 1, echo: 2, confirmation: 3 } as const;

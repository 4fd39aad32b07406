/** A rule that a frame matched, or a table in which it matched none. */
export interface TracedRule {
  table: number;
  /** Its priority, match and cookie in ovs-ofctl's syntax. Null if no rule matched. */
  rule: string | null;
  actions: string[];
  /** Open vSwitch's objections, such as `Nonexistent output port`. */
  remarks: string[];
}

/** Where one copy of the frame went from a switch. */
export interface TracedExit {
  port: number | 'LOCAL' | 'CONTROLLER';
  /** The node at the other end. */
  to: string | null;
  /** An index into `NetworkResult.links`, if the cable joins two switches. */
  link: number | null;
  /** `loop` is a copy that comes back to a port that it has passed; `lost` is one that nothing takes. */
  fate: 'forwarded' | 'delivered' | 'loop' | 'packet-in' | 'lost';
  /** The hop that it becomes, if it is forwarded or loops. */
  hop?: number;
  /** Why it is lost. */
  reason?: string;
}

/** One switch's dealings with the frame. */
export interface TracedHop {
  switch: string;
  inPort: number | 'LOCAL';
  /** The frame as it arrives, as a match. */
  frame: string;
  rules: TracedRule[];
  /** The index of the rule that sent it on or, failing that, had the last word. */
  decisive: number;
  /** Empty if the switch drops it. */
  exits: TracedExit[];
}

/** What the switches' tables would do with a frame. */
export interface FrameTrace {
  from: string;
  to: string;
  /** Such as `DHCP Discover`. */
  frame: string;
  /** A frame that loops may be delivered too. */
  outcome: 'delivered' | 'loop' | 'packet-in' | 'dropped';
  /** The outcome in words, with the switch and the rule. Each sentence has a line. */
  summary: string;
  /** Of all copies, the nearest to the sender first. */
  hops: TracedHop[];
  /** The hops of the copy that the summary is about. */
  way: number[];
}

/** When a run stopped short, and what was found then. */
export interface FailureResult {
  /** From the controllers' start. */
  atMs: number;
  trace?: FrameTrace;
}

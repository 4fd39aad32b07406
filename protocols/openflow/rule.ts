/** OpenFlow 1.3 reserved port numbers. */
export const Port = {
  inPort: 0xfffffff8,
  table: 0xfffffff9,
  normal: 0xfffffffa,
  flood: 0xfffffffb,
  all: 0xfffffffc,
  controller: 0xfffffffd,
  local: 0xfffffffe,
  any: 0xffffffff,
} as const;

/** MAC addresses are lower-case `aa:bb:cc:dd:ee:ff`, with an optional `/mask`; IPv4 addresses take a `/length`. */
export interface Match {
  readonly inPort?: number;
  readonly metadata?: number;
  readonly ethDst?: string;
  readonly ethSrc?: string;
  readonly ethType?: number;
  readonly vlan?: number | 'none';
  readonly vlanPcp?: number;
  readonly ipDscp?: number;
  readonly ipProto?: number;
  readonly ipSrc?: string;
  readonly ipDst?: string;
  readonly tcpSrc?: number;
  readonly tcpDst?: number;
  readonly udpSrc?: number;
  readonly udpDst?: number;
  readonly arpOp?: number;
  readonly arpSpa?: string;
  readonly arpTpa?: string;
  readonly arpSha?: string;
  readonly arpTha?: string;
  /** These three are of the outermost label, and need `ethType: EtherType.mpls`. */
  readonly mplsLabel?: number;
  readonly mplsTc?: number;
  /** 1 at the bottom of the stack. */
  readonly mplsBos?: number;
  /** Fields read from a switch that have no name above, as OXM bytes in hex. They keep the rule distinct and deletable. */
  readonly unknownFields?: string;
}

export type Action =
  | { readonly kind: 'output'; readonly port: number }
  | { readonly kind: 'group'; readonly group: number }
  /** Sets the one field that `field` holds. */
  | { readonly kind: 'set-field'; readonly field: Match }
  | { readonly kind: 'set-ttl'; readonly ttl: number }
  | { readonly kind: 'dec-ttl' }
  | { readonly kind: 'push-vlan' }
  | { readonly kind: 'pop-vlan' }
  | { readonly kind: 'push-mpls' }
  /** `ethType` is the type of what lies below the label. */
  | { readonly kind: 'pop-mpls'; readonly ethType: number }
  | { readonly kind: 'set-mpls-ttl'; readonly ttl: number }
  | { readonly kind: 'dec-mpls-ttl' }
  | { readonly kind: 'set-queue'; readonly queue: number }
  /**
   * An Open vSwitch extension such as `learn`, in ovs-ofctl's syntax. A boot rule may hold any, and other entries
   * those of extensions.ts. Read back from a switch, its text is `unknown(HEX)`.
   */
  | { readonly kind: 'extension'; readonly text: string };

export interface Rule {
  /** Table 0 when absent. */
  readonly table?: number;
  readonly priority: number;
  readonly cookie: number;
  readonly match: Match;
  readonly meter?: number;
  /** No actions and no `gotoTable` drops the frame. */
  readonly actions: readonly Action[];
  readonly gotoTable?: number;
  readonly idleTimeout?: number;
  readonly hardTimeout?: number;
}

export interface Bucket {
  readonly watchPort?: number;
  readonly actions: readonly Action[];
}

export interface Group {
  readonly id: number;
  readonly type: 'all' | 'select' | 'indirect' | 'fast-failover';
  readonly buckets: readonly Bucket[];
}

/** A meter with one drop band, counted in packets. */
export interface Meter {
  readonly id: number;
  readonly packetsPerSecond: number;
  readonly burst: number;
}

export interface Tables {
  readonly rules: readonly Rule[];
  readonly groups: readonly Group[];
  readonly meters: readonly Meter[];
}

export const output = (port: number): Action => ({ kind: 'output', port });

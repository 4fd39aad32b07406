import type { Action, Group, Meter, Rule } from './rule.js';

export type Role = 'no-change' | 'equal' | 'master' | 'slave';

export interface PortDescription {
  readonly number: number;
  readonly name: string;
  readonly mac: string;
  /** Neither administratively down nor without carrier. */
  readonly up: boolean;
  /** The port's LIVE bit, which fast-failover groups watch. Open vSwitch clears it when BFD fails. */
  readonly live: boolean;
  readonly speedKbps: number;
}

/** What a controller sends. */
export type Request =
  | { readonly type: 'hello' }
  /** The error OFPHFC_INCOMPATIBLE. */
  | { readonly type: 'hello-failed'; readonly text: string }
  | { readonly type: 'echo-request'; readonly data: Buffer }
  | { readonly type: 'echo-reply'; readonly data: Buffer }
  | { readonly type: 'features-request' }
  | { readonly type: 'set-config'; readonly missSendLength: number }
  | { readonly type: 'role-request'; readonly role: Role; readonly generation: number }
  | { readonly type: 'barrier-request' }
  | { readonly type: 'flow-mod'; readonly command: 'add' | 'delete-strict'; readonly rule: Rule }
  /** Deletes the entries with this cookie from every table. */
  | { readonly type: 'flows-delete'; readonly cookie: number }
  /** An Open vSwitch extension: the connection gets the packet-ins of `controller(id=ID)`, and no others. */
  | { readonly type: 'set-controller-id'; readonly id: number }
  | { readonly type: 'group-mod'; readonly command: 'add' | 'modify' | 'delete'; readonly group: Group }
  | { readonly type: 'meter-mod'; readonly command: 'add' | 'modify' | 'delete'; readonly meter: Meter }
  | {
      readonly type: 'packet-out';
      readonly inPort: number;
      readonly actions: readonly Action[];
      readonly frame: Buffer;
    }
  | { readonly type: 'ports-request' }
  /** Of the entries whose cookie has all of `cookieBits`. */
  | { readonly type: 'flows-request'; readonly cookieBits?: number }
  /** Of the entries with this cookie. */
  | { readonly type: 'flow-count-request'; readonly cookie: number }
  | { readonly type: 'groups-request' }
  | { readonly type: 'meters-request' };

/** What a switch sends. `more` marks a multipart reply that continues in the next message with the same xid. */
export type Reply =
  | { readonly type: 'hello'; readonly speaks13: boolean }
  | {
      readonly type: 'error';
      readonly errorType: number;
      readonly code: number;
      readonly name: string;
      readonly data: Buffer;
    }
  | { readonly type: 'echo-request'; readonly data: Buffer }
  | { readonly type: 'echo-reply'; readonly data: Buffer }
  /** `mac` is the low 48 bits of the datapath id. */
  | { readonly type: 'features-reply'; readonly mac: string }
  | { readonly type: 'role-reply'; readonly role: Role; readonly generation: number }
  | { readonly type: 'barrier-reply' }
  | { readonly type: 'packet-in'; readonly inPort: number; readonly cookie: number; readonly frame: Buffer }
  | { readonly type: 'port-status'; readonly reason: 'add' | 'delete' | 'modify'; readonly port: PortDescription }
  | { readonly type: 'ports-reply'; readonly more: boolean; readonly items: readonly PortDescription[] }
  | { readonly type: 'flows-reply'; readonly more: boolean; readonly items: readonly Rule[] }
  | { readonly type: 'flow-count-reply'; readonly count: number }
  | { readonly type: 'groups-reply'; readonly more: boolean; readonly items: readonly Group[] }
  | { readonly type: 'meters-reply'; readonly more: boolean; readonly items: readonly Meter[] }
  | { readonly type: 'unknown'; readonly messageType: number };

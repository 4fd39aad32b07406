import { InputError, MachineError } from '../errors.js';
import type { BackendName } from '../lab/lab.js';
import type { EventResult, Result } from '../results/result.js';
import type { LabStatus } from '../run/experiment.js';
import type { Progress } from '../run/run-scenario.js';
import { KeyError } from '../scenario/document/key-error.js';
import type { Scenario } from '../scenario/scenario.js';

/** What `lab up` hands to the keeper, the process that owns a standing lab. */
export interface Order {
  readonly scenario: Scenario;
  readonly name?: string;
  readonly out?: string;
  readonly backend?: BackendName;
  readonly pcap?: boolean;
  /** When the command started, in milliseconds since 1970. */
  readonly timeOrigin: number;
}

export interface StandingLab {
  readonly name: string;
  readonly state: 'starting' | 'up' | 'injecting' | 'ending';
  readonly scenario: string;
  readonly directory: string;
  /** The keeper's process id. */
  readonly pid: number;
  readonly startedAt: string;
  /** Null until the bootstrap and the scenario's events are over. */
  readonly network: LabStatus | null;
}

export interface Ending {
  readonly directory: string;
  readonly result: Result;
}

/** The first message of a connection. */
export type Request =
  | { readonly type: 'status' | 'down' }
  | { readonly type: 'inject'; readonly event: unknown }
  | { readonly type: 'exec'; readonly node: string; readonly command: readonly string[] };

/** What follows an `exec` request. Data is in base64. */
export type CommandInput = { readonly type: 'stdin'; readonly data: string } | { readonly type: 'stdin-end' | 'stop' };

export type Reply =
  | { readonly type: 'progress'; readonly progress: Progress }
  | { readonly type: 'status'; readonly lab: StandingLab }
  | { readonly type: 'injected'; readonly event: EventResult }
  | ({ readonly type: 'ended' } & Ending)
  | { readonly type: 'stdout' | 'stderr'; readonly data: string }
  | { readonly type: 'stdin-taken' }
  | { readonly type: 'exited'; readonly exitCode: number }
  | { readonly type: 'failure'; readonly kind: keyof typeof FAILURES; readonly message: string };

/** The lab did not do what was asked of it. Exit code 1. */
export class LabFailure extends Error {
  override readonly name = 'LabFailure';
}

const FAILURES = { input: InputError, machine: MachineError, lab: LabFailure };

export function failureReply(error: unknown): Reply {
  const isInput = error instanceof InputError || error instanceof KeyError;
  const kind = isInput ? 'input' : error instanceof MachineError ? 'machine' : 'lab';
  return { type: 'failure', kind, message: error instanceof Error ? error.message : String(error) };
}

export function failureOf({ kind, message }: Extract<Reply, { type: 'failure' }>): Error {
  return new FAILURES[kind](message);
}

import { InputError, MachineError } from '../errors.js';
import type { BackendName } from '../lab/lab.js';
import type { EventResult, Result } from '../results/result.js';
import type { FrameTrace } from '../results/trace.js';
import type { LabStatus, RunOptions } from '../run/experiment.js';
import type { Difference } from '../run/first-difference.js';
import type { TraceQuery } from '../run/inspector.js';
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
  /** Where the clock is to stop, from the controllers' start. */
  readonly atMs?: number;
  /** Whether a lab that has failed stands too. */
  readonly keep?: boolean;
  /** The stored run that this one replays. */
  readonly stored?: { readonly directory: string; readonly options: Pick<RunOptions, 'watchOutside' | 'countAtRest'> };
  /** When the command started, in milliseconds since 1970. */
  readonly timeOrigin: number;
}

/** Of a lab on uml, whose clock stands between commands. */
export interface StandingClock {
  /** From the controllers' start. */
  readonly atMs: number;
  /** Whether the scenario has been played to its end, or to its failure. */
  readonly isOver: boolean;
  /** Whether the lab was stopped with `--at`, and still follows the run that nobody touches. */
  readonly exact: boolean;
  /** The first command that may have changed what follows. */
  readonly changedBy: string | null;
  /** The folder of the result that it replays. */
  readonly stored: string | null;
}

export interface StandingLab {
  readonly name: string;
  readonly state: 'starting' | 'up' | 'injecting' | 'stepping' | 'ending';
  readonly scenario: string;
  readonly directory: string;
  /** The keeper's process id. */
  readonly pid: number;
  readonly startedAt: string;
  /** Null while it starts or ends. */
  readonly network: LabStatus | null;
  /** Null in real time. */
  readonly clock: StandingClock | null;
  /** The first thing that went wrong, which its result will have as its reason. */
  readonly failure: string | null;
}

export interface Ending {
  readonly directory: string;
  readonly result: Result;
  /** Present if it was a replay of a stored run. */
  readonly comparison?: { readonly stored: string; readonly difference: Difference | null };
}

export interface Step {
  readonly ms: number;
  /** Goes on in the same guest, where a replay would keep the run exact. */
  readonly quick: boolean;
}

/** The first message of a connection. */
export type Request =
  | { readonly type: 'status' }
  | { readonly type: 'down'; readonly now?: boolean }
  | ({ readonly type: 'step' } & Step)
  | ({ readonly type: 'trace' } & TraceQuery)
  | { readonly type: 'inject'; readonly event: unknown }
  | { readonly type: 'exec'; readonly node: string; readonly command: readonly string[] };

/** What follows an `exec` request. Data is in base64. */
export type CommandInput = { readonly type: 'stdin'; readonly data: string } | { readonly type: 'stdin-end' | 'stop' };

export type Reply =
  | { readonly type: 'progress'; readonly progress: Progress }
  | { readonly type: 'status'; readonly lab: StandingLab }
  | { readonly type: 'injected'; readonly event: EventResult }
  | { readonly type: 'traced'; readonly trace: FrameTrace }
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

// What the host and the orchestrator say to each other while a lab on uml stands.
import type { EventResult } from '../../results/result.js';
import type { FrameTrace } from '../../results/trace.js';
import type { LabStatus } from '../experiment.js';
import type { TraceQuery } from '../inspector.js';

/** Where a run is to stop. */
export interface Stop {
  /** From the controllers' start. It also stops when its scenario is over. */
  readonly atMs?: number;
  /** Whether it stands after a failure too. */
  readonly keep: boolean;
}

/** What has an answer. Each lets the clock run until that is given. */
export interface Questions {
  /** Refuses a faulty event or node, and otherwise does nothing. */
  check: { question: { event: unknown } | { node: string }; answer: null };
  inject: { question: { event: unknown }; answer: EventResult };
  trace: { question: { query: TraceQuery }; answer: FrameTrace };
  pass: { question: { ms: number }; answer: null };
  /** Answered when the command has started. Its output and its end follow under the same id. */
  spawn: { question: { node: string; command: readonly string[] }; answer: null };
}

export type Question = {
  [Type in keyof Questions]: { readonly type: Type; readonly id: number } & Questions[Type]['question'];
}[keyof Questions];

/** Data is in base64. `go-on` only lets a running command have more time. */
export type Order =
  | Question
  | { readonly type: 'stdin'; readonly id: number; readonly data: string }
  | { readonly type: 'stdin-end' | 'stop'; readonly id: number }
  | { readonly type: 'suspend' | 'resume' | 'go-on' }
  | { readonly type: 'finish'; readonly playsOn: boolean };

/** The lab at a moment when its clock stands. */
export interface View {
  /** From the controllers' start. */
  readonly atMs: number;
  readonly network: LabStatus;
  /** Whether the scenario has been played to its end, or to its failure. */
  readonly isOver: boolean;
  readonly failure: string | null;
}

export type Report =
  /** The guest has carried out so many orders, and waits for the next. */
  | { readonly type: 'held'; readonly taken: number; readonly view: View }
  | { readonly type: 'answer'; readonly id: number; readonly answer: unknown }
  | { readonly type: 'refusal'; readonly id: number; readonly isInput: boolean; readonly message: string }
  | { readonly type: 'stdout' | 'stderr'; readonly id: number; readonly data: string }
  | { readonly type: 'stdin-taken'; readonly id: number }
  | { readonly type: 'exited'; readonly id: number; readonly exitCode: number };

/** Each order is a file in the job's folder, since the guest would not see an old file change. */
export const orderFile = (number: number): string => `order-${number}`;

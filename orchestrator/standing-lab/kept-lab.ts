import type { NodeProcess } from '../lab/lab.js';
import type { EventResult } from '../results/result.js';
import type { FrameTrace } from '../results/trace.js';
import type { TraceQuery } from '../run/inspector.js';
import type { Ending, StandingLab, Step } from './messages.js';

/** A lab that stays up, in real time or with a clock that stands. */
export interface KeptLab {
  /** Resolves with whether it stands. If not, it has failed, and `finish` gives the result. */
  start(): Promise<boolean>;
  /** Resolves if a lab that stands cannot go on. */
  readonly lost: Promise<void>;
  condition(): Pick<StandingLab, 'network' | 'clock' | 'failure'>;
  /** A failure is kept for the result, and leaves the lab standing to be looked into. */
  inject(written: unknown): Promise<EventResult>;
  step(step: Step): Promise<void>;
  spawn(node: string, command: readonly string[]): Promise<NodeProcess>;
  trace(query: TraceQuery): Promise<FrameTrace>;
  /** Cuts short whatever it is doing, `finish` included. `cause` goes into the result. */
  interrupt(cause?: unknown): void;
  /** Plays the rest of the scenario unless it was interrupted, takes the lab down and writes the result. */
  finish(): Promise<Ending>;
}

import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { LogRecord } from '../../protocols/controller-log.js';
import type { SwitchBoot } from '../../protocols/switch-boot.js';
import type { EventResult, Result } from '../results/result.js';
import type { Change } from '../scenario/scenario.js';
import type { Wiring } from './wiring.js';

/** Measures across one event. */
export interface EventMeter {
  /** Called once the control plane has converged again. Throws a `RunFailure`, opened by `failure`, at the deadline. */
  recovered(deadline: number, failure: string): Promise<void>;
  /** `startedAt` is when the changes began. */
  stop(startedAt: number): Promise<Partial<EventResult>>;
}

/** What a scenario runs on the network beside the control plane. The methods come in the order they are called. */
export interface Workload {
  /** Adjusts the switches' factory state. */
  boot?(boot: SwitchBoot): SwitchBoot;
  /** After switches and controllers are wired, before any controller starts. */
  build?(): Promise<void>;
  configure?(config: ControllerConfig): ControllerConfig;
  /** Each record of every controller. */
  take?(record: LogRecord): void;
  /** What keeps the network from being converged, beside its control plane. Evidence counts from `since`. */
  obstacle?(since: number): string | undefined;
  /** How far the bootstrap has come, if it can say so better than the control plane. */
  headway?(): string;
  /** After the bootstrap has converged and its tables are read, before the first event. */
  start?(): Promise<void>;
  /** Holds back an event that has no time of its own. Called before its meters start, and again after. */
  ready?(changes: readonly Change[]): Promise<void>;
  /** Before an event's changes are made; `after` is the wiring that they will leave. */
  meter?(changes: readonly Change[], after: Wiring): Promise<EventMeter | undefined>;
  /** After the lab has carried out one change. */
  changed?(change: Change): Promise<void>;
  /** However the run ended, while the lab still stands. Adds its figures to the result. */
  finish?(result: Result): Promise<void>;
}

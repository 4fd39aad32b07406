import { InputError, MachineError } from '../errors.js';
import { saveEnding } from '../run/ending.js';
import type { Experiment, Progress } from '../run/experiment.js';
import { Inspector, type TraceQuery } from '../run/inspector.js';
import { realTimeExperiment } from '../run/real-time.js';
import type { KeptLab } from './kept-lab.js';
import type { Order } from './messages.js';

/** A standing lab on netns or Docker, whose experiment runs in the keeper's own process. */
export class RealTimeLab implements KeptLab {
  readonly lost: Promise<void>;
  private readonly experiment: Experiment;
  private readonly inspector: Inspector;
  private readonly interruption = new AbortController();
  private readonly keep: boolean;
  private work: Promise<unknown> = Promise.resolve();
  private firstFailure: unknown;
  private lose = () => {};

  constructor(
    { scenario, backend, pcap, timeOrigin, keep = false }: Order,
    private readonly directory: string,
    onProgress: (progress: Progress) => void,
  ) {
    const { signal } = this.interruption;
    const startedAt = timeOrigin - performance.timeOrigin;
    this.experiment = realTimeExperiment(scenario, { directory, backend, pcap, signal, startedAt, onProgress });
    this.inspector = new Inspector(this.experiment);
    this.keep = keep;
    this.lost = new Promise((resolve) => {
      this.lose = resolve;
    });
  }

  async start(): Promise<boolean> {
    const { experiment, keep } = this;
    const failure: unknown = await this.perform(experiment.play()).catch((error) => error);
    if (failure instanceof MachineError) throw failure;
    if (failure !== undefined && !(keep && experiment.canStandAfter(failure))) return false;
    experiment.carryOn();
    experiment.lab.broken.catch((error) => {
      this.firstFailure ??= error;
      if (!keep) this.lose();
    });
    return true;
  }

  condition() {
    const { firstFailure, experiment } = this;
    return {
      network: experiment.status(),
      clock: null,
      failure: firstFailure instanceof Error ? firstFailure.message : null,
    };
  }

  async inject(written: unknown) {
    return this.perform(this.experiment.apply(this.inspector.readEvent(written)));
  }

  async step(): Promise<void> {
    throw new InputError(
      `this lab is on ${this.experiment.lab.backend}, where time passes by itself. ` +
        'To step through a run, start it with "lab up --at TIME" or "lab up --backend uml".',
    );
  }

  spawn(node: string, command: readonly string[]) {
    return this.inspector.spawn(node, command);
  }

  trace(query: TraceQuery) {
    return this.inspector.trace(query);
  }

  interrupt(cause?: unknown): void {
    this.firstFailure ??= cause;
    this.interruption.abort();
  }

  async finish() {
    const { directory, experiment } = this;
    this.interrupt();
    await this.work;
    return { directory, result: saveEnding(directory, await experiment.finish(this.firstFailure)) };
  }

  private async perform<T>(outcome: Promise<T>): Promise<T> {
    this.work = outcome.catch((error) => {
      this.firstFailure ??= error;
    });
    await this.work;
    return outcome;
  }
}

import { join } from 'node:path';
import type { Lab } from '../lab/lab.js';
import type { Outside } from '../measuring/outside/outside.js';
import type { NetworkState } from '../results/result.js';
import type { Change, Scenario } from '../scenario/scenario.js';
import type { RunContext } from '../testbed/context.js';
import type { ControlPlane } from '../testbed/control-plane.js';
import { Journal } from '../testbed/journal.js';
import type { Waiter } from '../testbed/waiter.js';
import type { Wiring } from '../testbed/wiring.js';
import type { Workload } from '../testbed/workload.js';
import { assemble } from './assemble.js';
import { LabOperator } from './lab-operator.js';
import { NetworkRecorder } from './network-state.js';
import { explainStall } from './stalled.js';

/** A lab built for a scenario, with its true wiring, its control plane and its workloads. */
export class Testbed implements RunContext {
  readonly journal: Journal;
  readonly recorder: NetworkRecorder;
  /** What the injected faults have shown of the control plane's design. */
  readonly designLimits = new Set<string>();
  readonly controlPlane: ControlPlane;
  readonly workloads: readonly Workload[];
  readonly outside: Outside | undefined;
  controllersStartedAt: number | undefined;
  changedAt = -Infinity;
  /** When a wait for convergence last ended well. */
  convergedAt = -Infinity;
  private readonly operator: LabOperator;
  private changesUnderWay = 0;

  constructor(
    readonly scenario: Scenario,
    readonly lab: Lab,
    readonly wiring: Wiring,
    readonly waiter: Waiter,
    readonly directory: string,
    watchOutside = true,
  ) {
    this.recorder = new NetworkRecorder(wiring);
    waiter.clock = lab.clock;
    this.journal = new Journal(
      join(directory, 'events.jsonl'),
      (mac) => wiring.nameOf(mac),
      (error) => waiter.stop(error),
    );
    lab.broken.catch((error) => waiter.stop(error));
    const parts = assemble(this, watchOutside);
    this.controlPlane = parts.controlPlane;
    this.workloads = parts.workloads;
    this.outside = parts.outside;
    this.operator = new LabOperator(this, this.controlPlane);
  }

  async build(): Promise<void> {
    await this.operator.build().catch((error) => {
      throw this.controlPlane.explainBoot?.(error) ?? error;
    });
    for (const workload of this.workloads) {
      if (workload.build) await this.waiter.order('prepare the workloads', workload.build());
    }
  }

  async startControllers(onStart?: () => void): Promise<void> {
    await this.outside?.begin();
    this.controllersStartedAt = this.lab.now();
    onStart?.();
    this.journal.write({ at: this.controllersStartedAt, event: 'lab-up' });
    const { startDelayMs } = this.controlPlane;
    if (startDelayMs) await this.waiter.pause(startDelayMs);
    const starts = this.wiring.controllers.map(({ name }) => this.controlPlane.start(name));
    await this.waiter.order('start the controllers', Promise.all(starts));
    this.waiter.poke();
  }

  /** Makes the changes at once, in the lab and in the wiring. Resolves with the time that it began. */
  async change(changes: readonly Change[]): Promise<number> {
    const at = this.lab.now();
    this.changedAt = Infinity;
    this.changesUnderWay++;
    try {
      await Promise.all(changes.map((change) => this.carryOut(change, at)));
    } finally {
      if (--this.changesUnderWay === 0) this.changedAt = this.lab.now();
      this.waiter.poke();
    }
    return at;
  }

  /** The first thing that keeps the control plane, or what runs on it, from being converged. */
  obstacle(since: number): string | undefined {
    return this.controlPlane.obstacle(since) ?? this.workloads.map((each) => each.obstacle?.(since)).find(Boolean);
  }

  async converged(deadline: number, failure: string): Promise<void> {
    const obstacle = () => this.obstacle(this.changedAt);
    await this.waiter.until(obstacle, deadline - this.lab.now(), String).catch(() => 'judged below');
    // A network that only waits for its next echo requests has met the deadline, if they are answered.
    const { idleEchoMs } = this.controlPlane;
    const graceMs = idleEchoMs !== undefined && this.obstacle(-Infinity) === undefined ? idleEchoMs : 0;
    let lateAtMs: number | undefined;
    await this.waiter
      .until(obstacle, graceMs, (last) => {
        lateAtMs = this.elapsedMs();
        const stuck = this.controlPlane.stuck();
        const switches = stuck.length > 0 ? ` Stuck: ${stuck.join('; ')}.` : '';
        const logs = `See events.jsonl and ${join(this.directory, 'logs')}.`;
        return `${failure} within ${this.scenario.timeoutMs / 1000} s: ${last}.${switches} ${logs}`;
      })
      .catch(async (error) => {
        const explained = lateAtMs === undefined ? error : await explainStall(error, this, lateAtMs);
        // Whatever goes wrong in looking for a cause must not hide the failure itself.
        if (!this.waiter.stopped) await this.controlPlane.measures.inspect?.('at the deadline').catch(() => {});
        throw explained;
      });
    this.convergedAt = this.lab.now();
  }

  /** Lab time since the controllers' start, once that has come. */
  elapsedMs(): number | undefined {
    const { controllersStartedAt, lab } = this;
    return controllersStartedAt === undefined ? undefined : Number((lab.now() - controllersStartedAt).toFixed(3));
  }

  networkState(): NetworkState {
    return this.recorder.state(this.controlPlane);
  }

  close(): void {
    this.controlPlane.close();
    this.journal.close();
  }

  private async carryOut(change: Change, at: number): Promise<void> {
    this.journal.write({ at, event: 'injected', ...change });
    this.wiring.apply(change);
    this.recorder.noteNewLinks();
    this.controlPlane.changing(change);
    this.outside?.changed(change);
    await this.operator.carryOut(change);
    for (const workload of this.workloads) {
      if (workload.changed) await this.waiter.order(`follow up ${change.kind}`, workload.changed(change));
    }
  }
}

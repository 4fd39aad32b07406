import { join } from 'node:path';
import { seededRandom } from '../../topologies/random.js';
import { assemble as assembleAsAsked } from '../assemble.js';
import type { Assemble, ControlPlane } from '../control-planes/control-plane.js';
import type { Cable, Lab, LabNode } from '../lab/lab.js';
import type { NetworkState } from '../results/result.js';
import type { Change, Scenario } from '../scenario/scenario.js';
import { capacities } from '../workloads/traffic/link-capacity.js';
import { PREFIX_LENGTH } from './addressing.js';
import type { RunContext } from './context.js';
import { Journal } from './journal.js';
import { NetworkRecorder } from './network-state.js';
import type { Watch } from './watch.js';
import type { Wiring } from './wiring.js';
import type { Workload } from './workload.js';

const DHCP_PERIOD_MS = 1000;
const CROWD = 40;
const CABLE_STATES = { 'link-down': 'down', 'link-silent': 'silent', 'link-up': 'up' } as const;

/** A lab built for a scenario, with its true wiring, its control plane and its workloads. */
export class Testbed implements RunContext {
  readonly journal: Journal;
  readonly recorder: NetworkRecorder;
  /** What the injected faults have shown of the control plane's design. */
  readonly designLimits = new Set<string>();
  readonly controlPlane: ControlPlane;
  readonly workloads: readonly Workload[];
  controllersStartedAt: number | undefined;
  changedAt = -Infinity;
  private readonly random: () => number;

  constructor(
    readonly scenario: Scenario,
    readonly lab: Lab,
    readonly wiring: Wiring,
    readonly watch: Watch,
    readonly directory: string,
    assemble: Assemble = assembleAsAsked,
  ) {
    this.recorder = new NetworkRecorder(wiring);
    this.random = seededRandom(scenario.seed);
    this.journal = new Journal(
      join(directory, 'events.jsonl'),
      (mac) => wiring.nameOf(mac),
      (error) => watch.stop(error),
    );
    lab.broken.catch((error) => watch.stop(error));
    ({ controlPlane: this.controlPlane, workloads: this.workloads } = assemble(this));
  }

  async build(): Promise<void> {
    const { switches, links, controllers } = this.wiring;
    await this.lab.add(
      [
        ...switches.map((name) => this.switchNode(name)),
        ...controllers.map(
          ({ name, mac, ip }): LabNode => ({ kind: 'controller', name, mac, address: `${ip}/${PREFIX_LENGTH}` }),
        ),
      ],
      [...links.map(({ cable }) => cable), ...controllers.map(({ name, at }): Cable => [{ node: name, port: 0 }, at])],
      capacities(this.scenario.links, this.wiring),
    );
    for (const workload of this.workloads) await workload.build?.();
  }

  async startControllers(): Promise<void> {
    this.controllersStartedAt = this.lab.now();
    this.journal.write({ at: this.controllersStartedAt, event: 'lab-up' });
    await Promise.all(this.wiring.controllers.map(({ name }) => this.controlPlane.start(name)));
  }

  /** Makes the changes at once, in the lab and in the wiring. Resolves with the time that it began. */
  async change(changes: readonly Change[]): Promise<number> {
    const at = this.lab.now();
    this.changedAt = Infinity;
    await Promise.all(
      changes.map(async (change) => {
        this.journal.write({ at, event: 'injected', ...change });
        await this.carryOut(change);
        for (const workload of this.workloads) await workload.changed?.(change);
      }),
    );
    this.changedAt = this.lab.now();
    this.watch.poke();
    return at;
  }

  /** The first thing that keeps the control plane, or what runs on it, from being converged. */
  obstacle(since: number): string | undefined {
    return this.controlPlane.obstacle(since) ?? this.workloads.map((each) => each.obstacle?.(since)).find(Boolean);
  }

  converged(deadline: number, failure: string): Promise<void> {
    return this.watch.until(
      () => this.obstacle(this.changedAt),
      deadline - this.lab.now(),
      (last) => {
        const stuck = this.controlPlane.stuck();
        const switches = stuck.length > 0 ? ` Stuck: ${stuck.join('; ')}.` : '';
        const logs = `See events.jsonl and ${join(this.directory, 'logs')}.`;
        return `${failure} within ${this.scenario.timeoutMs / 1000} s: ${last}.${switches} ${logs}`;
      },
    );
  }

  networkState(): NetworkState {
    return this.recorder.state(this.controlPlane);
  }

  close(): void {
    this.controlPlane.close();
    this.journal.close();
  }

  private async carryOut(change: Change): Promise<void> {
    const { lab, wiring } = this;
    const linksBefore = wiring.links.length;
    wiring.apply(change);
    this.recorder.noteNewLinks();
    this.controlPlane.changing(change);
    switch (change.kind) {
      case 'link-down':
      case 'link-silent':
      case 'link-up':
        return lab.setCable(wiring.linkOf(change).cable, CABLE_STATES[change.kind]);
      case 'switch-down':
        return lab.powerOff(change.switch);
      case 'switch-up':
        return lab.powerOn(change.switch);
      case 'controller-down':
        return lab.powerOff(change.controller);
      case 'controller-up':
        await lab.powerOn(change.controller);
        return this.controlPlane.start(change.controller);
      case 'add-switch':
        return lab.add(
          change.switches.map(({ name }) => this.switchNode(name)),
          wiring.links.slice(linksBefore).map(({ cable }) => cable),
          capacities(this.scenario.links, wiring),
        );
    }
  }

  /** Each DHCP client starts at a random point of its period, so the order of booting does not decide the result. */
  private switchNode(name: string): LabNode {
    const dhcpDelayMs = Math.floor(this.random() * DHCP_PERIOD_MS);
    const crowded = this.wiring.switches.length > CROWD;
    return {
      kind: 'switch',
      name,
      mac: this.wiring.macOf(name),
      boot: this.controlPlane.bootOf(name),
      dhcpDelayMs,
      crowded,
    };
  }
}

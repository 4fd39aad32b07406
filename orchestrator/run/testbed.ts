import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { LogRecord } from '../../protocols/controller-log.js';
import type { SwitchBoot } from '../../protocols/switch-boot.js';
import { schemeNamed } from '../../schemes/registry.js';
import { seededRandom } from '../../topologies/random.js';
import { ControlPlaneState } from '../control-planes/builtin/control-plane-state.js';
import type { Cable, Lab, LabNode } from '../lab/lab.js';
import type { Change, Scenario } from '../scenario/scenario.js';
import { capacities } from '../workloads/traffic/link-capacity.js';
import { PREFIX_LENGTH, SWITCH_POOL } from './addressing.js';
import { Journal } from './journal.js';
import { converged } from './settling.js';
import type { Watch } from './watch.js';
import type { Wiring } from './wiring.js';
import type { Workload } from './workload.js';
import { workloads } from './workloads.js';

const DHCP_PERIOD_MS = 1000;
const CROWD = 40;
const CABLE_STATES = { 'link-down': 'down', 'link-silent': 'silent', 'link-up': 'up' } as const;

/** A lab built for a scenario, with its true wiring and what its controllers report. */
export class Testbed {
  readonly state = new ControlPlaneState((controller) => this.wiring.domainOf(controller));
  readonly journal: Journal;
  readonly workloads: readonly Workload[];
  /** When the controllers were started, and when the first switch was observed, on the lab's clock. */
  controllersStartedAt: number | undefined;
  origin: number | undefined;
  /** When the wiring last changed. */
  changedAt = -Infinity;
  private readonly random: () => number;
  private readonly processes = new Map<string, symbol>();

  constructor(
    readonly scenario: Scenario,
    readonly lab: Lab,
    readonly wiring: Wiring,
    readonly watch: Watch,
    readonly directory: string,
  ) {
    this.random = seededRandom(scenario.seed);
    this.journal = new Journal(join(directory, 'events.jsonl'), (mac) => wiring.nameOf(mac));
    lab.broken.catch((error) => watch.stop(error));
    this.workloads = workloads.flatMap((create) => create(this) ?? []);
  }

  bootOf(name: string): SwitchBoot {
    const factory = schemeNamed(this.scenario.scheme).boot(this.wiring.macOf(name), this.scenario.options);
    return this.workloads.reduce((boot, workload) => workload.boot?.(boot) ?? boot, factory);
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
    await Promise.all(this.wiring.controllers.map(({ name }) => this.startController(name)));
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

  converged(deadline: number, failure: string): Promise<void> {
    return converged(this, deadline, failure);
  }

  close(): void {
    this.processes.clear();
    this.journal.close();
  }

  private async carryOut(change: Change): Promise<void> {
    const { lab, wiring, state } = this;
    const linksBefore = wiring.links.length;
    wiring.apply(change);
    state.revision++;
    switch (change.kind) {
      case 'link-down':
      case 'link-silent':
      case 'link-up':
        return lab.setCable(wiring.linkOf(change).cable, CABLE_STATES[change.kind]);
      case 'switch-down':
        state.forgetSwitch(wiring.macOf(change.switch));
        return lab.powerOff(change.switch);
      case 'switch-up':
        return lab.powerOn(change.switch);
      case 'controller-down':
        this.processes.delete(change.controller);
        state.forgetReplica(change.controller);
        return lab.powerOff(change.controller);
      case 'controller-up':
        await lab.powerOn(change.controller);
        return this.startController(change.controller);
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
    return { kind: 'switch', name, mac: this.wiring.macOf(name), boot: this.bootOf(name), dhcpDelayMs, crowded };
  }

  private async startController(name: string): Promise<void> {
    const { scenario } = this;
    const config: ControllerConfig = {
      name,
      replicas: this.wiring.replicasOf(name).map(({ name, ip }) => ({ name, ip })),
      firstLeader: scenario.leader,
      electionTimeoutMs: scenario.electionTimeoutMs,
      interface: 'eth0',
      prefixLength: PREFIX_LENGTH,
      pool: SWITCH_POOL,
      scheme: scenario.scheme,
      options: scenario.options,
      resilience: scenario.resilience,
      ...(await this.lab.controllerKeys()),
    };
    const running = await this.lab.startController(
      this.workloads.reduce((sofar, workload) => workload.configure?.(sofar) ?? sofar, config),
    );
    const life = Symbol(name);
    this.processes.set(name, life);
    const alive = () => this.processes.get(name) === life;
    createInterface({ input: running.stdout }).on('line', (line) => {
      // A line that power loss cut short is no record.
      if (alive() && line.startsWith('{') && line.endsWith('}')) this.take(JSON.parse(line));
    });
    void running.exited.then((code) => {
      if (alive())
        this.watch.stop(new Error(`controller ${name} crashed with exit code ${code}; see logs/${name}.log`));
    });
  }

  private take(record: LogRecord): void {
    if (record.event === 'observed' || record.event === 'clock-start') this.origin ??= record.at;
    this.state.take(record);
    for (const workload of this.workloads) workload.take?.(record);
    this.journal.record(record);
    this.watch.poke();
  }
}

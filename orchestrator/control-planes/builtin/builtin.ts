import { ControlPort } from '../../../protocols/control-plane.js';
import type { LogRecord } from '../../../protocols/controller-log.js';
import type { SwitchBoot } from '../../../protocols/switch-boot.js';
import { idleEchoRounds } from '../../../protocols/timers.js';
import { schemeOf } from '../../../schemes/registry.js';
import type { Outside } from '../../measuring/outside/outside.js';
import type { Change } from '../../scenario/scenario.js';
import type { ControlPlane } from '../../testbed/control-plane.js';
import { scrapeTables } from '../../testbed/flow-tables.js';
import type { Workload } from '../../testbed/workload.js';
import { AgentChanges } from './agent-changes.js';
import type { BuiltinContext } from './context.js';
import { Convergence } from './convergence.js';
import { journalEntry } from './journal-entry.js';
import { designLimit } from './limits.js';
import { builtinMeasures } from './measures.js';
import { milestonesOf } from './milestones.js';
import { phases, stuckSwitches } from './phases.js';
import { Replicas } from './replicas.js';
import { settledRoutes, wiredIndexes } from './routes.js';
import { schemeFaults } from './scheme-faults.js';
import { startDelayMs } from './start-delay.js';

/** Our own controller under one scheme. All that is known of it comes from its replicas' logs. */
export class BuiltinControlPlane implements ControlPlane {
  readonly hasLeader = true;
  readonly openflowPort = ControlPort.openflow;
  measures;
  private readonly replicas: Replicas;
  private agents: AgentChanges | undefined;
  private convergence: Convergence | undefined;

  constructor(
    private readonly run: BuiltinContext,
    private readonly workloads: readonly Workload[],
  ) {
    this.measures = builtinMeasures(run);
    this.replicas = new Replicas(
      run,
      (config) => workloads.reduce((sofar, workload) => workload.configure?.(sofar) ?? sofar, config),
      (record) => this.take(record),
    );
  }

  /** Makes the changes of the scheme's agents count, if it has any. */
  followAgents(outside: Outside): void {
    if (!schemeOf(this.run.scenario).agent) return;
    this.agents = new AgentChanges(this.run, outside);
    this.measures = this.agents.countIn(this.measures);
  }

  get origin() {
    return this.run.state.origin;
  }

  get revision() {
    return this.run.state.revision;
  }

  get idleEchoMs() {
    const { timers } = this.run.scenario;
    return idleEchoRounds(timers) * timers.round;
  }

  get startDelayMs() {
    return startDelayMs(this.run.scenario, this.run.wiring.controllers.length);
  }

  bootOf(name: string): SwitchBoot {
    const { scenario, wiring } = this.run;
    const factory = schemeOf(scenario).boot(wiring.macOf(name), scenario.options);
    return this.workloads.reduce((boot, workload) => workload.boot?.(boot) ?? boot, factory);
  }

  start(controller: string): Promise<void> {
    return this.replicas.start(controller);
  }

  changing(change: Change): void {
    const { state, wiring } = this.run;
    state.revision++;
    this.convergence = undefined;
    if (change.kind === 'switch-down') state.forgetSwitch(wiring.macOf(change.switch));
    if (change.kind === 'controller-down') {
      this.replicas.release(change.controller);
      state.forgetReplica(change.controller);
    }
  }

  close(): void {
    this.replicas.releaseAll();
  }

  managed() {
    return this.run.wiring.managed();
  }

  obstacle(since: number) {
    this.convergence ??= new Convergence(this.run.wiring, this.run.state);
    const found = this.convergence.obstacle(since);
    if (found) this.agents?.interrupted();
    return found ?? this.agents?.obstacle();
  }

  designLimit(changes: readonly Change[]) {
    return designLimit(schemeOf(this.run.scenario), changes);
  }

  /** Without a majority the leader must step down. */
  async standstill(deadline: number, event: string): Promise<string[]> {
    const { wiring, state, waiter, lab } = this.run;
    await waiter.until(
      () => state.leader() ?? undefined,
      deadline - lab.now(),
      (leader) => `After ${event}, ${leader} still leads without a majority.`,
    );
    const managed = [...state.lastSettled.values()].flatMap(({ switches }) => switches);
    // Only a leader that lost power in the middle of a change has left tables that nobody can name.
    const known = managed.filter((id) => state.intents.has(id) && !state.rewritten.has(id));
    return known.flatMap((id) => wiring.nameOf(id) ?? []);
  }

  async readTables(name: string) {
    const { lab, state, wiring } = this.run;
    return scrapeTables(lab, name, this.bootOf(name), state.intents.get(wiring.macOf(name)));
  }

  headway(): string {
    const { state, wiring } = this.run;
    const leader = state.leader();
    if (!leader) return 'electing a leader';
    return `${state.replica(leader).sessions.size} of ${wiring.switches.length} switches connected to ${leader}`;
  }

  stuck() {
    return [...schemeFaults(this.run), ...stuckSwitches(this.run.wiring, this.run.state)];
  }

  leader() {
    return this.run.state.leader();
  }

  hasSession(switchName: string, controller: string, since: number): boolean {
    const { state, wiring } = this.run;
    const heardAt = state.replica(controller).sessions.get(wiring.macOf(switchName));
    return heardAt !== undefined && heardAt >= since;
  }

  controllerStatus(name: string) {
    const { state, wiring } = this.run;
    const peers = wiring.replicasOf(name).map((replica) => replica.name);
    return { leads: state.leader(peers) === name, sessions: state.replica(name).sessions.size };
  }

  switchStatus() {
    const { state, wiring } = this.run;
    const milestones = milestonesOf(state.history);
    return [...phases(wiring, state)].map(([name, phase]) => ({
      name,
      ip: milestones.get(wiring.macOf(name))?.ip ?? null,
      phase,
    }));
  }

  tree() {
    const { state, wiring } = this.run;
    return [...state.lastSettled.values()].flatMap(({ links, tree }) => wiredIndexes(wiring, links)(tree));
  }

  routes() {
    return settledRoutes(this.run);
  }

  private take(record: LogRecord): void {
    const { state, journal, waiter } = this.run;
    state.take(record);
    for (const workload of this.workloads) workload.take?.(record);
    const entry = journalEntry(record);
    if (entry) journal.write(entry);
    waiter.poke();
  }
}

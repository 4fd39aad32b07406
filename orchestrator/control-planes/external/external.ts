import { duration } from '../../../protocols/duration.js';
import type { Outside } from '../../measuring/outside/outside.js';
import { externalOptions } from '../../scenario/keys/external-options.js';
import type { Change } from '../../scenario/scenario.js';
import type { RunContext } from '../../testbed/context.js';
import { attendedSwitches, type ControlPlane } from '../../testbed/control-plane.js';
import { dumpTables } from '../../testbed/flow-tables.js';
import { Commands } from './commands.js';
import { lastStir, quietObstacle, sessionObstacle } from './convergence.js';
import { FactoryState } from './factory-state.js';
import { externalMeasures } from './measures.js';

/** Quiet is no news, so someone must look at the clock. Real time. */
const TICK_MS = 50;

/** A user's own OpenFlow controller. All that is known of it is what the lab sees at the switches. */
export class ExternalControlPlane implements ControlPlane {
  readonly hasLeader = false;
  readonly measures;
  readonly openflowPort: number;
  private readonly factory: FactoryState;
  private readonly commands: Commands;
  private readonly quietMs: number;
  private readonly ticker: NodeJS.Timeout;
  private readonly journalled = { sessions: 0, tables: 0 };
  private connected: (one: string, other: string) => boolean;
  private changes = 0;

  constructor(
    private readonly run: RunContext,
    private readonly outside: Outside,
  ) {
    const options = externalOptions.parse(run.scenario.options);
    this.openflowPort = options.controller.port;
    this.quietMs = duration().parse(options.quiet);
    this.factory = new FactoryState(options, run.wiring, run.scenario.folder);
    this.commands = new Commands(run, options.controller);
    this.measures = externalMeasures(run, outside, this.factory, options.controller.port);
    this.connected = run.wiring.connectivity();
    this.ticker = setInterval(() => {
      this.keepJournal();
      run.waiter.poke();
    }, TICK_MS).unref();
  }

  get origin() {
    return this.run.controllersStartedAt;
  }

  get revision() {
    return this.changes + this.outside.tableChanges.length + this.outside.sessionChanges.length;
  }

  get restingSince() {
    return lastStir(this.outside, this.origin ?? -Infinity);
  }

  bootOf(name: string) {
    return this.factory.bootOf(name);
  }

  explainBoot(error: Error) {
    return this.factory.blameRules(error);
  }

  start(controller: string) {
    return this.commands.start(controller);
  }

  changing(change: Change): void {
    this.changes++;
    this.connected = this.run.wiring.connectivity();
    if (change.kind === 'controller-down') this.commands.release(change.controller);
  }

  close(): void {
    clearInterval(this.ticker);
    this.keepJournal();
    this.commands.releaseAll();
  }

  managed() {
    return attendedSwitches(this.run.wiring);
  }

  obstacle(since: number) {
    const { wiring, lab } = this.run;
    return (
      sessionObstacle(wiring, this.connected, this.outside) ??
      quietObstacle(wiring, this.outside, { since, now: lab.now(), quietMs: this.quietMs })
    );
  }

  readTables(name: string) {
    return dumpTables(this.run.lab, name, this.bootOf(name));
  }

  headway(): string {
    const { switches, controllers } = this.run.wiring;
    const open = controllers.reduce((sum, { name }) => sum + this.controllerStatus(name).sessions, 0);
    return `${open} of ${switches.length * controllers.length} sessions open`;
  }

  stuck() {
    return [];
  }

  leader() {
    return null;
  }

  hasSession(switchName: string, controller: string): boolean {
    return this.outside.hasSession(switchName, controller);
  }

  controllerStatus(controller: string) {
    const { switches } = this.run.wiring;
    return { leads: false, sessions: switches.filter((name) => this.outside.hasSession(name, controller)).length };
  }

  switchStatus() {
    const { switches, controllers, off } = this.run.wiring;
    return switches.map((name) => {
      const sessions = controllers.filter((each) => this.outside.hasSession(name, each.name)).map((each) => each.name);
      const phase = sessions.length > 0 ? `connected to ${sessions.join(', ')}` : 'not connected';
      return { name, ip: this.factory.ipOf(name), phase: off.has(name) ? 'powered off' : phase };
    });
  }

  tree() {
    return [];
  }

  routes() {
    return [];
  }

  private keepJournal(): void {
    const { sessionChanges, tableChanges } = this.outside;
    const entries = [
      ...sessionChanges
        .slice(this.journalled.sessions)
        .map(({ at, open, ...rest }) => ({ at, event: open ? 'session-up' : 'session-down', ...rest })),
      ...tableChanges
        .slice(this.journalled.tables)
        .map(({ at, ...rest }) => ({ at, event: 'tables-changed', ...rest })),
    ];
    Object.assign(this.journalled, { sessions: sessionChanges.length, tables: tableChanges.length });
    for (const entry of entries.sort((one, other) => one.at - other.at)) {
      this.run.journal.write({ ...entry, at: Number(entry.at.toFixed(3)) });
    }
  }
}

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Topology } from '../../topologies/graph.js';
import type { Assemble } from '../control-planes/control-plane.js';
import { createLab } from '../lab/create-lab.js';
import type { BackendName, Lab } from '../lab/lab.js';
import { writeResult } from '../results/folder.js';
import type { EventResult, NetworkState, Result } from '../results/result.js';
import type { Scenario, ScenarioEvent } from '../scenario/scenario.js';
import { blankResult, targetOf } from './events/event-results.js';
import { EventRunner } from './events/event-runner.js';
import { rounded } from './figures.js';
import { Findings } from './findings.js';
import { saveTables, type TablesByName } from './flow-tables.js';
import { Interrupted } from './outcomes.js';
import { convergedTables, networkState, scrape } from './settling.js';
import { Testbed } from './testbed.js';
import { Watch } from './watch.js';
import { Wiring } from './wiring.js';

const PROGRESS_MS = 200;
const LAST_READ_MS = 20_000;

/** A new `step` ends the one before. */
export interface Progress {
  readonly step: string;
  readonly detail?: string;
}

export interface RunOptions {
  /** The result's folder, which is made if it is missing. */
  readonly directory: string;
  readonly backend?: BackendName;
  readonly pcap?: boolean;
  /** Ends the run as `interrupted`. */
  readonly signal?: AbortSignal;
  /** Where `labUpMs` counts from, as `performance.now()` gives it. By default, the start of the run. */
  readonly startedAt?: number;
  readonly onProgress?: (progress: Progress) => void;
}

export interface LabStatus {
  readonly converged: boolean;
  /** What keeps it from being converged. */
  readonly waitingFor: string | null;
  readonly leader: string | null;
  readonly controllers: readonly {
    name: string;
    switch: string;
    ip: string;
    running: boolean;
    leads: boolean;
    sessions: number;
  }[];
  readonly switches: readonly { name: string; ip: string | null; phase: string }[];
  /** As wired now, added switches included. */
  readonly topology: Topology;
  readonly network: NetworkState;
}

/** One scenario on one lab: `bootstrap`, any number of events, then `finish`. */
export class Experiment {
  private readonly watch = new Watch();
  private readonly wiring: Wiring;
  private readonly findings: Findings;
  private readonly interrupt = () => this.watch.stop(new Interrupted());
  private running: { testbed: Testbed; events: EventRunner } | undefined;
  private step = '';
  private lastRead: { revision: number; tables: TablesByName } | undefined;

  constructor(
    readonly scenario: Scenario,
    private readonly options: RunOptions,
    private readonly assemble?: Assemble,
  ) {
    this.wiring = Wiring.of(scenario.topology, scenario.controllers, scenario.domains);
    this.findings = new Findings(scenario, this.wiring);
    mkdirSync(join(options.directory, 'logs'), { recursive: true });
    options.signal?.addEventListener('abort', this.interrupt);
    if (options.signal?.aborted) this.interrupt();
  }

  get lab(): Lab {
    return this.started().testbed.lab;
  }

  /** Builds the lab and waits for it to converge. Events with a time of their own run meanwhile, and after. */
  async bootstrap(): Promise<void> {
    const testbed = await this.build();
    const { scenario, watch } = this;
    this.report('Bootstrapping');
    await testbed.startControllers();
    const ticker = setInterval(() => this.detail(this.headway()), PROGRESS_MS);
    const deadline = testbed.lab.now() + scenario.timeoutMs;
    try {
      const tables = await convergedTables(testbed, deadline, 'The network did not converge');
      saveTables(join(this.options.directory, 'flows'), tables);
      this.detail(this.headway());
      this.findings.bootstrapped(testbed, tables);
      for (const workload of testbed.workloads) await workload.start?.();
    } catch (error) {
      watch.stop(error as Error);
      throw error;
    } finally {
      clearInterval(ticker);
    }
  }

  /** Runs the whole scenario: the bootstrap, and its events in order. */
  async play(): Promise<void> {
    const { events } = this.scenario;
    const results = events.map((event) => this.findings.addEvent(blankResult(event)));
    let queue = this.bootstrap();
    const all = [queue];
    events.forEach((event, index) => {
      const timed = event.atMs !== undefined || event.kind === 'random-fault';
      const turn = timed ? this.clockStarted() : queue;
      const done = turn.then(() => this.carryOut(event, results[index] as EventResult, timed));
      all.push(done);
      queue = Promise.all([queue, done]).then(() => {});
    });
    try {
      await queue;
    } catch (error) {
      this.watch.stop(error as Error);
      await Promise.allSettled(all);
      throw error;
    }
  }

  /** Carries out one more event on a bootstrapped lab, at once. */
  async apply(event: ScenarioEvent): Promise<EventResult> {
    const result = this.findings.addEvent(blankResult(event));
    await this.carryOut({ ...event, atMs: undefined }, result, false);
    return result;
  }

  status(): LabStatus {
    const { testbed } = this.started();
    const { wiring, controlPlane } = testbed;
    const waitingFor = testbed.obstacle(-Infinity) ?? null;
    return {
      converged: waitingFor === null,
      waitingFor,
      leader: controlPlane.leader(),
      controllers: wiring.controllers.map(({ name, at, ip }) => ({
        name,
        switch: at.node,
        ip,
        running: !wiring.off.has(name),
        ...controlPlane.controllerStatus(name),
      })),
      switches: controlPlane.switchStatus(),
      topology: { ...this.scenario.topology, switches: wiring.switches, links: wiring.links.map(({ ends }) => ends) },
      network: networkState(testbed),
    };
  }

  /**
   * Takes the lab down and writes the result folder. `error` is what ended the run early, if anything did. `untouched`
   * says that nobody has had the lab since its last event, so the tables need not be read again.
   */
  async finish(error?: unknown, { untouched = false } = {}): Promise<Result> {
    this.options.signal?.removeEventListener('abort', this.interrupt);
    this.watch.stop(new Interrupted());
    const testbed = this.running?.testbed;
    const result = await this.findings.result(testbed, error);
    if (testbed) {
      this.report('Taking the lab down');
      const { bootstrapped } = result.network;
      if (!bootstrapped || result.events.length > 0) {
        const tables = await this.lastTables(testbed, untouched);
        if (tables) saveTables(join(this.options.directory, bootstrapped ? 'flows-final' : 'flows'), tables);
      }
      testbed.close();
      result.environment.versions = await testbed.lab.versions().catch(() => ({}));
      await testbed.lab.destroy();
    }
    writeResult(this.options.directory, result);
    return result;
  }

  private lastTables(testbed: Testbed, untouched: boolean): Promise<TablesByName | undefined> {
    const { lastRead } = this;
    const known: TablesByName =
      untouched && lastRead?.revision === testbed.controlPlane.revision ? lastRead.tables : new Map();
    const unknown = this.wiring.workingGraph().switches.filter((name) => !known.has(name));
    // A lab that broke may have nothing left to read, and one that is overloaded must still come down.
    const reading = scrape(testbed, unknown).then(
      (tables) => new Map([...known, ...tables]),
      () => undefined,
    );
    return Promise.race([reading, sleep(LAST_READ_MS, undefined, { ref: false })]);
  }

  private async build(): Promise<Testbed> {
    const { backend, directory, pcap, startedAt = performance.now() } = this.options;
    this.report('Building the lab');
    const lab = await createLab({
      backend,
      signal: this.options.signal,
      logDirectory: join(directory, 'logs'),
      pcapDirectory: pcap ? join(directory, 'pcap') : undefined,
      onProgress: (message) => this.detail(message),
    });
    const testbed = new Testbed(this.scenario, lab, this.wiring, this.watch, directory, this.assemble);
    const events = new EventRunner(testbed, {
      onStep: (description) => this.detail(description),
      onTables: (tables) => {
        this.lastRead = { revision: testbed.controlPlane.revision, tables };
        this.findings.extended(testbed, tables);
      },
    });
    this.running = { testbed, events };
    await testbed.build();
    this.findings.metrics.labUpMs = rounded(performance.now() - startedAt);
    return testbed;
  }

  private async carryOut(event: ScenarioEvent, result: EventResult, timed: boolean): Promise<void> {
    if (!timed) this.report(`${event.kind} ${targetOf(event)}`);
    await this.started().events.run(event, result);
  }

  /** The bootstrap's own deadline ends this wait, through the watch, if no switch is ever observed. */
  private clockStarted(): Promise<void> {
    const never = 2 ** 31 - 1;
    return this.watch.until(
      () => (this.running?.testbed.controlPlane.origin === undefined ? 'no switch' : undefined),
      never,
      String,
    );
  }

  private headway(): string {
    const { workloads, controlPlane } = this.started().testbed;
    return workloads.map((workload) => workload.headway?.()).find(Boolean) ?? controlPlane.headway();
  }

  private started() {
    if (!this.running) throw new Error('the lab has not been built');
    return this.running;
  }

  private report(step: string): void {
    this.step = step;
    this.options.onProgress?.({ step });
  }

  private detail(detail: string): void {
    this.options.onProgress?.({ step: this.step, detail });
  }
}

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MachineError } from '../errors.js';
import type { BackendName, Lab, LabOptions } from '../lab/lab.js';
import type { Attempt } from '../lab/slowed-clock/repeats.js';
import { largest, rounded } from '../results/figures.js';
import { fullDisk } from '../results/full-disk.js';
import type { EventResult, Result } from '../results/result.js';
import type { EventValidator } from '../scenario/event-validator.js';
import { guestOf } from '../scenario/keys/external-options.js';
import type { Scenario, ScenarioEvent } from '../scenario/scenario.js';
import { saveTables, type TablesByName } from '../testbed/flow-tables.js';
import { Interrupted } from '../testbed/outcomes.js';
import { orNothing, Waiter } from '../testbed/waiter.js';
import { Wiring } from '../testbed/wiring.js';
import type { Ending } from './ending.js';
import type { Host } from './environment.js';
import { blankResult } from './events/event-results.js';
import { EventRunner } from './events/event-runner.js';
import { Findings } from './findings.js';
import { type LabStatus, statusOf } from './lab-status.js';
import { type Progress, ProgressReport } from './progress.js';
import { convergedTables, salvageTables } from './settling.js';
import { Testbed } from './testbed.js';

export type { LabStatus, Progress };

/** Real time. The last tables get less of it when the user is waiting to leave. */
const LAST_READ = { baseMs: 20_000, perSwitchMs: 100, interruptedMs: 2000 };
const COMMANDS_END_MS = 3000;
const VERSIONS_MS = 5000;

export interface RunOptions extends Attempt {
  /** The result's folder, which is made if it is missing. */
  readonly directory: string;
  readonly backend?: BackendName;
  readonly pcap?: boolean;
  /** Ends the run as `interrupted`. */
  readonly signal?: AbortSignal;
  /** Where `labUpMs` counts from, as `performance.now()` gives it. By default, the start of the run. */
  readonly startedAt?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** False leaves `metrics.outside` and `metrics.overhead` null, except under an external controller. */
  readonly watchOutside?: boolean;
  /** False leaves `overhead.idleFramesPerSecond` null, and spares the time in which it is counted. */
  readonly countAtRest?: boolean;
  /** How many labs share the host, this one included. `slowdown: auto` leaves room for the others. */
  readonly labsAtOnce?: number;
}

/** Where an experiment takes place. */
export interface Site {
  readonly host: Host;
  createLab(options: LabOptions): Promise<Lab>;
  /** Given the result so far after each step, where the experiment may be ended from outside at any moment. */
  keep?(result: Result): void;
  /** Called at the moment of the controllers' start. */
  onStart?(): void;
}

const isTimed = (event: ScenarioEvent): boolean => event.atMs !== undefined || event.kind === 'random-fault';

/** One scenario on one lab: `bootstrap`, any number of events, then `finish`. */
export class Experiment {
  readonly scenario: Scenario;
  /** The scenario's and then those that were applied by hand, so that the result's scenario plays them all. */
  private readonly events: ScenarioEvent[];
  private isPlaying = false;
  private readonly waiter = new Waiter();
  private readonly wiring: Wiring;
  private readonly findings: Findings;
  private readonly interrupt = () => this.waiter.stop(new Interrupted());
  private running: { testbed: Testbed; events: EventRunner } | undefined;
  private readonly progress: ProgressReport;
  private builtLab: Lab | undefined;
  private lastRead: { revision: number; tables: TablesByName } | undefined;

  constructor(
    scenario: Scenario,
    private readonly options: RunOptions,
    private readonly site: Site,
  ) {
    this.events = [...scenario.events];
    this.scenario = { ...scenario, events: this.events };
    this.wiring = Wiring.for(scenario);
    this.findings = new Findings(this.scenario, this.wiring, site.host);
    this.progress = new ProgressReport(options.onProgress, () => this.clock());
    options.signal?.addEventListener('abort', this.interrupt);
    if (options.signal?.aborted) this.interrupt();
  }

  get testbed(): Testbed {
    return this.started().testbed;
  }

  get lab(): Lab {
    return this.testbed.lab;
  }

  elapsedMs(): number | undefined {
    return this.running?.testbed.elapsedMs();
  }

  /** Builds the lab and waits for it to converge. Events with a time of their own run meanwhile, and after. */
  async bootstrap(): Promise<void> {
    const { scenario, waiter, progress } = this;
    try {
      const testbed = await this.build();
      progress.step('Bootstrapping');
      await testbed.startControllers(this.site.onStart);
      const { controllersStartedAt: from = testbed.lab.now() } = testbed;
      const deadline = testbed.lab.now() + scenario.timeoutMs;
      const converging = convergedTables(testbed, deadline, 'The network did not converge');
      const tables = await progress.during(converging, () => this.headway());
      saveTables(join(this.options.directory, 'flows'), tables);
      progress.detail(this.headway());
      this.findings.bootstrapped(testbed, tables);
      const mayRest = this.options.countAtRest !== false && !scenario.events.some(isTimed);
      await progress.during(this.findings.recount(testbed, from, mayRest));
      if (!scenario.events.some(isTimed)) await testbed.controlPlane.measures.inspect?.('after the bootstrap');
      this.keepResult();
      const { outside, coldStartMs } = this.findings.metrics;
      const to = from + (largest([outside.stableMs, outside.sessionsMs, coldStartMs]) ?? testbed.convergedAt - from);
      if (scenario.events.length > 0)
        await this.options.beforeGoingOn?.(testbed.lab.clock, { name: 'bootstrap', from, to });
      for (const workload of testbed.workloads) if (workload.start) await progress.during(workload.start());
    } catch (error) {
      waiter.stop(error as Error);
      throw error;
    }
  }

  /** Runs the whole scenario: the bootstrap, and its events in order. */
  async play(): Promise<void> {
    const { events } = this.scenario;
    const results = events.map((event) => this.findings.addEvent(blankResult(event)));
    this.isPlaying = true;
    let queue = this.bootstrap();
    const all = [queue];
    events.forEach((event, index) => {
      const timed = isTimed(event);
      const turn = timed ? this.clockStarted() : queue;
      const done = turn.then(() => this.carryOut(event, results[index] as EventResult, timed));
      all.push(done);
      queue = Promise.all([queue, done]).then(() => {});
    });
    try {
      await queue;
      if (events.length > 0) await this.started().testbed.controlPlane.measures.inspect?.('after the last event');
    } catch (error) {
      this.findings.failed(error, this.elapsedMs());
      this.waiter.stop(error as Error);
      await Promise.allSettled(all);
      throw error;
    } finally {
      this.isPlaying = false;
    }
  }

  /** Whether this end of `play` has left a lab to look into. */
  canStandAfter(error: unknown): boolean {
    return this.elapsedMs() !== undefined && !this.options.signal?.aborted && !(error instanceof MachineError);
  }

  /** Lets a lab take events again after `play` has failed. */
  carryOn(): void {
    if (this.waiter.stopped && !this.options.signal?.aborted) this.waiter.restart();
  }

  /** Holds back all events and deadlines until the returned function is called. */
  suspend(): () => void {
    return this.waiter.suspend();
  }

  /** Carries out one more event, at once. While the scenario plays, that is an event with a time of its own. */
  async apply(event: ScenarioEvent): Promise<EventResult> {
    const result = this.findings.addEvent(blankResult(event));
    const { controlPlane, lab } = this.testbed;
    const atMs = Math.max(0, Math.floor(lab.now() - (controlPlane.origin ?? Infinity)));
    this.events.push(this.isPlaying ? { ...event, atMs } : event);
    // Probes need a network that works, and the runner asks about that only before a timed event.
    const isCalm = this.status().converged;
    await this.carryOut({ ...event, atMs: isCalm ? undefined : atMs }, result, false).catch((error) => {
      this.findings.failed(error, this.elapsedMs());
      throw error;
    });
    return result;
  }

  /** For checking a further event against the network as it is now. */
  validator(): EventValidator {
    return this.wiring.validator(this.scenario.topology);
  }

  status(): LabStatus {
    return statusOf(this.testbed);
  }

  /**
   * Takes the lab down. `error` is what ended the run early, if anything did. `untouched` says that nobody has had the
   * lab since its last event, so the tables need not be read again.
   */
  async finish(error?: unknown, { untouched = false } = {}): Promise<Ending> {
    const { directory, signal } = this.options;
    signal?.removeEventListener('abort', this.interrupt);
    this.waiter.stop(new Interrupted());
    const testbed = this.running?.testbed;
    let full = fullDisk(error, directory);
    let result: Result;
    try {
      if (this.running) await orNothing(this.running.events.commands.stopAll(), COMMANDS_END_MS);
      result = await this.findings.result(testbed, full ?? error);
      if (testbed) {
        this.progress.step('Taking the lab down');
        if (!full)
          await this.saveLastTables(testbed, result, untouched).catch((failure) => {
            full = fullDisk(failure, directory);
            result.notes.push(
              `Do not rely on the flow tables in this folder. The last tables were not saved: ${failure.message}`,
            );
          });
        result.environment.versions = (await orNothing(testbed.lab.versions(), VERSIONS_MS)) ?? {};
      }
    } finally {
      testbed?.close();
      await this.builtLab?.destroy();
    }
    return { result, error: full ?? error };
  }

  private async saveLastTables(testbed: Testbed, result: Result, untouched: boolean): Promise<void> {
    const { bootstrapped } = result.network;
    if (result.metrics.labUpMs === null || (bootstrapped && result.events.length === 0)) return;
    const { lastRead } = this;
    const known: TablesByName =
      untouched && lastRead?.revision === testbed.controlPlane.revision ? lastRead.tables : new Map();
    const unknown = this.wiring.workingGraph().switches.filter((name) => !known.has(name));
    const patienceMs =
      result.status === 'interrupted'
        ? LAST_READ.interruptedMs
        : LAST_READ.baseMs + LAST_READ.perSwitchMs * unknown.length;
    const tables = new Map([...known, ...(await salvageTables(testbed, unknown, patienceMs))]);
    if (tables.size > 0) saveTables(join(this.options.directory, bootstrapped ? 'flows-final' : 'flows'), tables);
  }

  private async build(): Promise<Testbed> {
    const { backend, directory, pcap, watchOutside, startedAt = performance.now() } = this.options;
    this.progress.step('Building the lab');
    mkdirSync(join(directory, 'logs'), { recursive: true });
    const lab = await this.site.createLab({
      backend,
      seed: this.scenario.seed,
      guest: guestOf(this.scenario),
      signal: this.options.signal,
      logDirectory: join(directory, 'logs'),
      pcapDirectory: pcap ? join(directory, 'pcap') : undefined,
      onProgress: (message) => this.progress.detail(message),
    });
    this.builtLab = lab;
    const testbed = new Testbed(this.scenario, lab, this.wiring, this.waiter, directory, watchOutside);
    const events = new EventRunner(testbed, {
      onStep: (description) => this.progress.detail(description),
      betweenSteps: async (last) => {
        const { origin = lab.now() } = testbed.controlPlane;
        await this.options.beforeGoingOn?.(lab.clock, { event: last, origin });
      },
      onTables: (tables) => {
        this.lastRead = { revision: testbed.controlPlane.revision, tables };
        this.findings.extended(testbed, tables);
      },
    });
    this.running = { testbed, events };
    await testbed.build();
    this.findings.metrics.labUpMs = rounded(performance.now() - startedAt);
    this.keepResult();
    return testbed;
  }

  private keepResult(): void {
    this.site.keep?.(this.findings.soFar(this.running?.testbed));
  }

  private async carryOut(event: ScenarioEvent, result: EventResult, timed: boolean): Promise<void> {
    if (!timed) this.progress.step(`${result.kind} ${result.target}`);
    await this.progress.during(this.started().events.run(event, result));
    this.keepResult();
  }

  /** The bootstrap's own deadline ends this wait, through the waiter, if no switch is ever observed. */
  private clockStarted(): Promise<void> {
    return this.waiter.until(
      () => (this.running?.testbed.controlPlane.origin === undefined ? 'no switch' : undefined),
      Infinity,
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

  private clock(): Pick<Progress, 'labMs' | 'slowdown'> {
    const testbed = this.running?.testbed;
    if (testbed?.controllersStartedAt === undefined) return {};
    return {
      labMs: Math.round(testbed.lab.now() - testbed.controllersStartedAt),
      slowdown: testbed.lab.clock.realMs(1),
    };
  }
}

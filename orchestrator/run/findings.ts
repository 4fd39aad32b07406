import { recountNote } from '../measuring/outside/recount.js';
import { elapsed, largest, mean, smallest } from '../results/figures.js';
import { unmeasured } from '../results/metric-paths.js';
import {
  type EventResult,
  type NetworkResult,
  RESULT_FORMAT,
  type Result,
  type SwitchResult,
} from '../results/result.js';
import { scenarioDocument } from '../scenario/document/document.js';
import { hostNotes } from '../scenario/run-notes.js';
import type { Scenario } from '../scenario/scenario.js';
import type { TablesByName } from '../testbed/flow-tables.js';
import { RunFailure } from '../testbed/outcomes.js';
import { orNothing } from '../testbed/waiter.js';
import { describeHost } from '../testbed/wired-hosts.js';
import type { Wiring } from '../testbed/wiring.js';
import type { Host } from './environment.js';
import { combined, longestSilence } from './events/event-results.js';
import { pingNotes } from './events/ping.js';
import { missedExpectations } from './expectations.js';
import { requireIntended } from './settling.js';
import { Stalled } from './stalled.js';
import type { Testbed } from './testbed.js';

/** How long the lab may take to give its last figures: in lab time, and in real time once a run has ended early. */
const FINISH_MS = 30_000;
const HURRIED_FINISH_MS = 3000;

/** Resolves with what went wrong as the lab gave its last figures, if anything did. */
async function mishapIn(work: readonly unknown[], realMs: number): Promise<unknown> {
  const outcomes = await orNothing(Promise.allSettled(work), realMs);
  if (!outcomes) return new Error('the lab did not finish its measurements in time at the end of the run');
  return outcomes.find((outcome) => outcome.status === 'rejected')?.reason;
}

export function endedBy(error: unknown): Pick<Result, 'status' | 'reason'> {
  const interrupted = error instanceof Error && error.name === 'AbortError';
  const status = interrupted ? 'interrupted' : error instanceof RunFailure ? 'failed' : 'error';
  return { status, reason: error instanceof Error ? error.message : String(error) };
}

/** The parts of a network that only some scenarios have. */
function pluggedIn({ hosts, links, management }: Wiring, { topology }: Scenario): Partial<NetworkResult> {
  return {
    ...(management && { outOfBand: true }),
    ...(hosts.length > 0 && { hosts: hosts.map(describeHost) }),
    ...(topology.datapathIds && { datapathIds: topology.datapathIds }),
    ...(topology.ports && { ports: links.map(({ cable: [one, other] }) => [one.port, other.port]) }),
  };
}

/** What a run has measured so far, and the result that it adds up to. */
export class Findings {
  readonly metrics = unmeasured();
  private readonly events: EventResult[] = [];
  private failure: Result['failure'];
  /** Each row is taken when its switch has just converged, so that later events leave it alone. */
  private readonly rows = new Map<string, SwitchResult>();
  private start: Pick<NetworkResult, 'bootstrapped' | 'routes'> = { bootstrapped: null, routes: [] };

  constructor(
    private readonly scenario: Scenario,
    private readonly wiring: Wiring,
    private readonly host: Host,
  ) {}

  addEvent(result: EventResult): EventResult {
    this.events.push(result);
    return result;
  }

  /** Notes when the run first went wrong. */
  failed(error: unknown, atMs: number | undefined): void {
    if (atMs === undefined || endedBy(error).status === 'interrupted') return;
    this.failure ??= error instanceof Stalled ? error.failure : { atMs };
  }

  /** Throws unless the tables are the intended ones. */
  bootstrapped(testbed: Testbed, tables: TablesByName): void {
    const { measures } = testbed.controlPlane;
    const rows = measures.switches([...tables.keys()], tables);
    for (const row of rows) this.rows.set(row.name, row);
    this.start = { bootstrapped: testbed.networkState(), routes: testbed.controlPlane.routes() };
    requireIntended(tables, 'After the bootstrap');
    const flows = rows.map((row) => row.flows);
    const fto = { min: smallest(flows), mean: mean(flows), max: largest(flows) };
    Object.assign(this.metrics, { fto }, measures.bootstrap(rows));
    if (testbed.changedAt === -Infinity) measures.requireWithinBounds?.(tables);
  }

  /** Adds what the lab saw of a bootstrap. The frames at rest are counted only if no event will disturb them. */
  async recount({ outside, controlPlane, convergedAt }: Testbed, startedAt: number, mayRest: boolean): Promise<void> {
    const restingSince = mayRest ? (controlPlane.restingSince ?? convergedAt) : undefined;
    Object.assign(this.metrics, await outside?.bootstrap(startedAt, restingSince));
  }

  extended(testbed: Testbed, tables: TablesByName): void {
    const fresh = [...tables.keys()].filter((name) => !this.rows.has(name));
    if (fresh.length === 0) return;
    for (const row of testbed.controlPlane.measures.switches(fresh, tables)) this.rows.set(row.name, row);
  }

  /** The result if the run ended now, without the figures that the lab would have to be asked for. */
  soFar(testbed: Testbed | undefined, ending?: unknown): Result {
    const { scenario, wiring, events } = this;
    let switches: SwitchResult[] = [];
    try {
      switches = (testbed?.controlPlane.measures.switches(wiring.switches, undefined) ?? []).map(
        (row) => this.rows.get(row.name) ?? row,
      );
    } catch (error) {
      // A user's scheme takes its own measures, and the result must say where that failed.
      ending ??= error;
    }
    const extensions = switches
      .filter(({ added }) => added)
      .map((row) => elapsed(row.observedMs ?? undefined, row.readyMs ?? undefined));
    const linkSettings = testbed?.recorder.linkSettings();
    const { schemeFile } = scenario;
    const result: Result = {
      format: RESULT_FORMAT,
      status: 'passed',
      reason: undefined,
      ...(this.failure && { failure: this.failure }),
      name: scenario.name,
      startedAt: this.host.startedAt,
      scenario: scenarioDocument(scenario),
      ...(schemeFile && { schemeFile: { path: schemeFile.path, name: schemeFile.name, digest: schemeFile.digest } }),
      environment: { ...this.host.environment(), backend: testbed?.lab.backend ?? null },
      metrics: {
        ...this.metrics,
        ...combined(events),
        longestSilenceMs: longestSilence(events),
        textMs: mean(extensions),
      },
      switches,
      events,
      network: {
        switches: wiring.switches,
        links: wiring.links.map(({ ends }) => ends),
        ...(linkSettings && { linkSettings }),
        controllers: wiring.controllers.map(({ name, at, ip }) => ({ name, switch: at.node, ip })),
        ...pluggedIn(wiring, scenario),
        ...this.start,
      },
      notes: this.notes(testbed),
    };
    return ending === undefined ? result : { ...result, ...endedBy(ending) };
  }

  async result(testbed: Testbed | undefined, ending: unknown): Promise<Result> {
    const result = this.soFar(testbed, ending);
    const mishap = testbed && (await this.addLastFigures(testbed, result));
    if (result.status !== 'passed') return result;
    if (mishap !== undefined) return { ...result, ...endedBy(mishap) };
    const missed = missedExpectations(this.scenario.expect, result);
    return missed.length > 0 ? { ...result, status: 'failed', reason: missed.join(' ') } : result;
  }

  private async addLastFigures(testbed: Testbed, result: Result): Promise<unknown> {
    const { workloads, lab, controllersStartedAt, controlPlane } = testbed;
    const patienceMs = result.status === 'passed' ? lab.clock.realMs(FINISH_MS) : HURRIED_FINISH_MS;
    const ofWorkloads = await mishapIn(
      workloads.map((workload) => workload.finish?.(result)),
      patienceMs,
    );
    const judging = lab.clock.judge(result, this.scenario, { controllersStartedAt, origin: controlPlane.origin });
    const ofHost = await mishapIn([judging], patienceMs);
    return ofWorkloads ?? ofHost;
  }

  private notes(testbed: Testbed | undefined): string[] {
    const steps = this.events.flatMap((event) => event.steps ?? [event]);
    const stalled = steps.filter(({ majority }) => !majority).map(({ kind, target }) => `${kind} ${target}`);
    const disagreement = recountNote(this.metrics.outside.stableMs, this.metrics.coldStartMs);
    return [
      ...(this.scenario.topology.notes ?? []),
      ...hostNotes(this.scenario),
      ...pingNotes(this.events, testbed?.lab.backend),
      ...(testbed?.controlPlane.measures.notes(this.start.routes) ?? []),
      ...(testbed?.designLimits ?? []),
      ...(stalled.length > 0
        ? [
            `Expect no recovery after these events, which left no majority of replicas, so that no rule could change: ${stalled.join('; ')}.`,
          ]
        : []),
      ...(disagreement ? [disagreement] : []),
    ];
  }
}

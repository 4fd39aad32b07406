import { formatDuration } from '../../../protocols/duration.js';
import type { HostReport, HostSample } from '../../results/host-report.js';
import type { EventResult, Result } from '../../results/result.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { RunMoments } from '../clock.js';
import { hasFloor } from './demand.js';
import type { Pause } from './pauses.js';
import { SHORTEST_SPAN_MS, type Span, type Strain, samplesBackground, strainOf, sumOver, TOLERATED } from './strain.js';

/** Above this share of waiting for the host, a bootstrap has waited for little else. */
const ALL_CPU = 0.5;
/** An event that changes no table is still probed for about this long. */
const SHORTEST_EVENT_MS = 100;

export interface Clock {
  readonly slowdown: number;
  readonly clockObstacle: string | undefined;
  readonly pauses?: { readonly all: readonly Pause[] };
  now(): number;
  hostSamples(): Promise<readonly HostSample[]>;
}

export const nodesOf = ({ topology, controllers }: Pick<Scenario, 'topology' | 'controllers'>): number =>
  topology.switches.length + controllers.length;

export const stallLimitOf = ({ bfdIntervalMs }: Scenario): number =>
  Math.min(TOLERATED.leastMs, bfdIntervalMs ?? Infinity);

export function strainIn(scenario: Scenario, samples: readonly HostSample[], span: Span): Strain {
  return strainOf(samples, span, nodesOf(scenario), stallLimitOf(scenario));
}

export function eventSpans(event: EventResult, origin: number, clock: Clock): Span[] {
  if (event.steps) return event.steps.flatMap((step) => eventSpans(step, origin, clock));
  if (event.atMs === null) return [];
  const from = origin + event.atMs;
  const times = [event.settledMs, event.outageMs, event.dataOutageMs, event.leaderFailoverMs, event.channelOutageMs];
  return [
    {
      name: `${event.kind} ${event.target}`,
      from,
      followsBackground: Boolean(event.probes) && samplesBackground(clock.slowdown),
      to: Math.min(clock.now(), from + Math.max(SHORTEST_EVENT_MS, ...times.map((ms) => ms ?? 0))),
    },
  ];
}

/** Each span is judged by itself, since a mean over the run would hide a short one. */
function measuredSpans({ metrics, events, status }: Result, start: number, origin: number, clock: Clock): Span[] {
  const now = clock.now();
  const bootstrapMs = metrics.coldStartMs ?? metrics.outside?.stableMs ?? now - start;
  const spans = [
    { name: 'bootstrap', from: start, to: start + bootstrapMs },
    ...(metrics.gbctMs === null ? [] : [{ name: 'bootstrap', from: origin, to: origin + metrics.gbctMs }]),
    ...events.flatMap((event) => eventSpans(event, origin, clock)),
  ];
  const unfinished = status === 'passed' ? undefined : spans.at(-1);
  return unfinished ? [...spans, { ...unfinished, to: now }] : spans;
}

const toPlaces = (places: number, value: number) => Number(value.toFixed(places));
const percent = (share: number) => `${Math.round(100 * share)}%`;

/** A program that ends hands its whole time to ibctl at once, so no more is ibctl's than the sample has left. */
function takenByOthers({ cores, idle, stolen, lab, harness = 0 }: HostSample): number {
  const rest = cores - idle - stolen - lab;
  return rest - Math.min(harness, Math.max(0, rest));
}

function report(samples: readonly HostSample[], strains: readonly Strain[]): Omit<HostReport, 'allCpu' | 'canSlow'> {
  const { span, strain, waitedMs } = strains.reduce((worst, each) => (each.strain > worst.strain ? each : worst));
  const capacity = sumOver(samples, span, ({ cores }) => cores) || 1;
  const share = (use: (sample: HostSample) => number) =>
    toPlaces(2, Math.max(0, sumOver(samples, span, use) / capacity));
  return {
    strain: toPlaces(2, strain),
    worst: span.name,
    waitedMs: toPlaces(1, waitedMs),
    spanMs: toPlaces(1, span.to - span.from),
    longestStallMs: toPlaces(1, Math.max(...strains.map(({ stallMs }) => stallMs))),
    lab: share(({ lab }) => lab),
    others: share(takenByOthers),
    stolen: share(({ stolen }) => stolen),
  };
}

function hostBoundNote(host: HostReport, slowdown: number): string {
  const ms = (value: number) => formatDuration(Math.round(value));
  const waited = host.waitedMs > Math.max(TOLERATED.leastMs, TOLERATED.share * host.spanMs);
  const cause = waited
    ? `took ${ms(host.spanMs)}, of which up to ${ms(host.waitedMs)} was waiting for a core`
    : `was held up by the host for up to ${ms(host.longestStallMs)}`;
  return (
    'Before you publish these times, run again with a larger slowdown, or on the uml backend. The run is host-bound at ' +
    `slowdown ${slowdown}: this machine's speed shaped them. The ${host.worst} ${cause}. The lab used ` +
    `${percent(host.lab)} of the cores, other programs ${percent(host.others)}, and the hypervisor ${percent(host.stolen)}.`
  );
}

/** A scheme may wait on timers that it does not declare. The samples are too coarse to tell of a very short span. */
const isAllCpu = ({ span: { from, to }, waitedMs }: Strain) =>
  waitedMs > ALL_CPU * (to - from) || to - from < SHORTEST_SPAN_MS;

const ALL_CPU_NOTE =
  'Give the links a delay, as in "links: {delay: 1ms}". This bootstrap waited only for the CPU, and for no timer or ' +
  'link. So its times measure this machine, and keep falling as the slowdown grows.';

/** A run that failed is blamed on any pause, since a deadline may have passed in it. */
function blamePauses(result: Result, spans: readonly Span[], { pauses, slowdown }: Clock): void {
  const counts = ({ from, to }: Pause) =>
    result.status !== 'passed' || spans.some((span) => span.from < to && from < span.to);
  const pause = pauses?.all.find(counts);
  if (!pause) return;
  const seconds = toPlaces(1, ((pause.to - pause.from) * slowdown) / 1000);
  const note =
    `Repeat this run, or use the uml backend: ibctl was stopped for ${seconds} s, as by Ctrl-Z, while the lab's clock went on. ` +
    'That may have shaped this result.';
  result.environment.hostBound = true;
  if (result.status === 'failed') result.reason = `${note} ${result.reason}`;
  else result.notes.push(note);
}

/** Adds the factor, the verdict and their notes to a result, while its lab still stands. */
export async function judgeHost(
  result: Result,
  scenario: Scenario,
  lab: Clock,
  { controllersStartedAt: start, origin = start }: RunMoments,
): Promise<void> {
  const { environment, notes } = result;
  environment.slowdown = lab.slowdown;
  if (lab.clockObstacle !== undefined && scenario.slowdown === 'auto') {
    notes.push(
      `Nothing need be done unless the run is host-bound. The lab ran in real time, because its clock cannot be slowed here: ${lab.clockObstacle}`,
    );
  }
  if (start === undefined || origin === undefined) return;
  const samples = await lab.hostSamples();
  if (samples.length === 0) return;
  const spans = measuredSpans(result, start, origin, lab);
  const strains = spans.map((span) => strainIn(scenario, samples, span));
  const gbct = result.metrics.gbctMs === null ? undefined : strains[1];
  const allCpu = gbct !== undefined && !hasFloor(scenario) && isAllCpu(gbct);
  environment.host = { ...report(samples, strains), allCpu, canSlow: lab.clockObstacle === undefined };
  environment.hostBound = environment.host.strain > 1;
  if (environment.hostBound) notes.push(hostBoundNote(environment.host, lab.slowdown));
  if (allCpu) notes.push(ALL_CPU_NOTE);
  blamePauses(result, spans, lab);
}

import { largest, total } from '../../results/figures.js';
import type { EventResult } from '../../results/result.js';
import type { ScenarioEvent } from '../../scenario/scenario.js';

const LONGEST_COMMAND = 48;

function shortened(command: string): string {
  const line = command.replace(/[\s\p{Cc}]+/gu, ' ');
  return line.length > LONGEST_COMMAND ? `${line.slice(0, LONGEST_COMMAND - 3)}...` : line;
}

export function targetOf(event: ScenarioEvent): string {
  if (event.kind === 'ping') return event.from || event.to ? `${event.from ?? 'all'}-${event.to ?? 'all'}` : 'all';
  if (event.kind === 'run') return `${event.on}: ${shortened(event.command.join(' '))}`;
  if (event.kind === 'drawn') return 'random';
  if ('link' in event)
    return event.link.join('oneWay' in event ? '>' : '-') + (event.cable === undefined ? '' : `#${event.cable}`);
  if ('switch' in event) return event.switch;
  if ('controller' in event) return event.controller;
  if ('switches' in event) return event.switches.map(({ name }) => name).join(', ');
  if ('changes' in event) return event.changes.map((change) => `${change.kind} ${targetOf(change)}`).join(' + ');
  if ('campaign' in event)
    return 'every' in event.campaign ? `every ${event.campaign.every}` : `${event.campaign.random} at random`;
  return 'durationMs' in event ? `${event.durationMs} ms` : `within ${event.withinMs} ms`;
}

/** An event before anything about it is measured. */
export function blankResult(event: ScenarioEvent): EventResult {
  return {
    kind: event.kind === 'drawn' ? event.fault : event.kind,
    target: targetOf(event),
    atMs: null,
    outageMs: null,
    lostProbes: null,
    sessionsDropped: null,
    settledMs: null,
    leaderFailoverMs: null,
    dataOutageMs: null,
    dataCongestionMs: null,
    textMs: null,
    ruleChanges: null,
    cutOff: [],
    majority: true,
    probes: null,
    after: null,
  };
}

/** The worst of each time and the sum of each count. */
export function combined(results: readonly EventResult[]) {
  return {
    outageMs: largest(results.map(({ outageMs }) => outageMs)),
    dataOutageMs: largest(results.map(({ dataOutageMs }) => dataOutageMs)),
    dataCongestionMs: largest(results.map(({ dataCongestionMs }) => dataCongestionMs)),
    lostProbes: total(results.map(({ lostProbes }) => lostProbes)),
    sessionsDropped: total(results.map(({ sessionsDropped }) => sessionsDropped)),
    settledMs: largest(results.map(({ settledMs }) => settledMs)),
    leaderFailoverMs: largest(results.map(({ leaderFailoverMs }) => leaderFailoverMs)),
  };
}

export function longestSilence(results: readonly EventResult[]): number | null {
  return largest(results.flatMap((event) => event.steps ?? [event]).map(({ probes }) => probes?.longestSilenceMs));
}

/** Dropped sessions count most, then the outage, then the time to settle. */
export function worstOf(steps: readonly EventResult[]): string | undefined {
  const by = (
    key: 'sessionsDropped' | 'outageMs' | 'dataOutageMs' | 'settledMs',
    one: EventResult,
    other: EventResult,
  ) => (other[key] ?? 0) - (one[key] ?? 0);
  const [worst] = steps.toSorted(
    (one, other) =>
      by('sessionsDropped', one, other) ||
      by('outageMs', one, other) ||
      by('dataOutageMs', one, other) ||
      by('settledMs', one, other),
  );
  return worst && `${worst.kind} ${worst.target}`;
}

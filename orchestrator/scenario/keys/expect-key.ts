import { z } from 'zod';
import { metricPaths } from '../../results/metric-paths.js';
import type { EventResult, PeeringResult, PingResult } from '../../results/result.js';
import { KeyError, type KeyPath, pickName } from '../document/key-error.js';
import type { Bounds, ScenarioEvent } from '../scenario.js';
import { isIperf } from './action-keys.js';

const EVENT_FIGURES = [
  'atMs',
  'outageMs',
  'lostProbes',
  'sessionsDropped',
  'sessionsEnded',
  'sessionsOpened',
  'settledMs',
  'leaderFailoverMs',
  'dataOutageMs',
  'dataCongestionMs',
  'textMs',
  'ruleChanges',
  'channelOutageMs',
  'peeringMessages',
  'channels',
] satisfies (keyof EventResult)[];

const PING_FIGURES = ['sent', 'received', 'minMs', 'meanMs', 'maxMs', 'duplicates'] satisfies (keyof PingResult)[];

const PEERING_FIGURES = [
  'channels',
  'messages',
  'bootstrapMessages',
  'discoveries',
  'activations',
  'withdrawals',
  'rules',
  'unmergedRules',
  'outageMs',
] satisfies (keyof PeeringResult)[];

export const expectKey = z
  .record(
    z.string(),
    z.strictObject(
      { min: z.number().optional(), max: z.number().optional() },
      { error: 'bounds, such as {max: 15000}' },
    ),
  )
  .default({})
  .describe('Bounds on metrics, such as gbctMs: {max: 15000}. A run that misses one fails.');

export function readExpectations(
  written: z.output<typeof expectKey>,
  events: readonly ScenarioEvent[],
): Record<string, Bounds> {
  const expectations: Record<string, Bounds> = {};
  for (const [text, bounds] of Object.entries(written)) {
    const path = ['expect', text];
    const metric = metricPath(text, events);
    if (metric in expectations) throw new KeyError(path, `${metric} is given twice. Keep one of the two.`);
    if (bounds.min === undefined && bounds.max === undefined) {
      throw new KeyError(path, `nothing is expected of ${metric}. Give it a min, a max or both.`);
    }
    if ((bounds.min ?? -Infinity) > (bounds.max ?? Infinity)) {
      throw new KeyError(path, `the min of ${metric} is above its max, so no run could pass. Swap them.`);
    }
    expectations[metric] = bounds;
  }
  return expectations;
}

const NEEDS_PROBES = /^(events\.\d+\.(probes\.)?)?(outageMs|lostProbes|longestSilenceMs)$/;

export function refuseProbeBounds(expectations: Record<string, Bounds>): void {
  const metric = Object.keys(expectations).find((path) => NEEDS_PROBES.test(path));
  if (metric)
    throw new KeyError(
      ['probes'],
      `"expect" has a bound on ${metric}, which is not measured with "probes: false". Remove one of the two.`,
    );
}

/** What only this event gives. */
function ownFigures(event: ScenarioEvent): string[] {
  if (event.kind === 'ping') return PING_FIGURES.map((name) => `ping.${name}`);
  if (event.kind !== 'run') return [];
  const own = Object.keys(event.figures).map((name) => `figures.${name}`);
  return ['exitCode', 'durationMs', ...(isIperf(event) ? ['bitsPerSecond'] : []), ...own].map((name) => `run.${name}`);
}

function refuseOtherKind(figure: string, { kind }: ScenarioEvent, index: string, path: KeyPath): void {
  const [, wanted] = /^(ping|run)\./.exec(figure.toLowerCase()) ?? [];
  if (wanted === undefined || wanted === kind) return;
  throw new KeyError(path, `event ${index} is not a "${wanted}" event. Check the number: events count from 0.`);
}

function metricPath(text: string, events: readonly ScenarioEvent[]): string {
  const path = ['expect', text];
  const [, schemeMetric] = /^scheme\.(\w+)$/i.exec(text) ?? [];
  if (schemeMetric) return `scheme.${schemeMetric}`;
  const [, ofPeering] = /^peering\.(.*)$/i.exec(text) ?? [];
  if (ofPeering !== undefined) return `peering.${pickName(ofPeering, PEERING_FIGURES, 'figure of peering', path)}`;
  const [, index, figure = ''] = /^events\.(\d+)\.(.*)$/i.exec(text) ?? [];
  if (index === undefined) return pickName(text.replace(/^metrics\./i, ''), metricPaths(), 'metric', path);
  const event = events[Number(index)];
  if (!event) {
    const mend =
      events.length === 0
        ? 'This scenario has no events.'
        : `Events count from 0, so the last is ${events.length - 1}.`;
    throw new KeyError(path, `there is no event ${index}. ${mend}`);
  }
  refuseOtherKind(figure, event, index, path);
  const name = pickName(
    figure.replace(/^probes\./i, ''),
    [...ownFigures(event), ...EVENT_FIGURES, 'longestSilenceMs'],
    'figure of an event',
    path,
  );
  return `events.${Number(index)}.${name === 'longestSilenceMs' ? 'probes.' : ''}${name}`;
}

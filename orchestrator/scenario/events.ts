import { formatDuration } from '../../protocols/duration.js';
import { CAMPAIGNS, eventKeys, type WrittenChange, type WrittenEvent } from './event-keys.js';
import type { Forecast } from './forecast.js';
import { KeyError, type KeyPath } from './key-error.js';
import type { Change, ScenarioEvent } from './scenario.js';
import { parseShape } from './shape.js';

/** A scenario's events, each checked against the network that those before it leave. */
export function readEvents(written: readonly WrittenEvent[], forecast: Forecast): ScenarioEvent[] {
  let latestMs = 0;
  return written.map((each, index) => {
    const event = readEvent(each, forecast, ['events', index]);
    if (event.atMs !== undefined && event.atMs < latestMs) {
      throw new KeyError(
        ['events', index, 'at'],
        `this event comes before the one at ${formatDuration(latestMs)} above it. List events in the order of their times.`,
      );
    }
    latestMs = event.atMs ?? latestMs;
    return event;
  });
}

/** One event as a scenario file would hold it, checked against a running network. Throws `KeyError`. */
export function readInjectedEvent(value: unknown, forecast: Forecast): ScenarioEvent {
  const written = parseShape(eventKeys, value);
  if (written.at !== undefined || written['random-fault']) {
    throw new KeyError(
      [],
      '"at" and "random-fault" are timed from the bootstrap, which is over. Use them in a scenario file.',
    );
  }
  return readEvent(written, forecast, []);
}

function readEvent({ at, ...written }: WrittenEvent, forecast: Forecast, path: KeyPath): ScenarioEvent {
  const kind = onlyKind(written, path);
  const { together, campaign, wait, 'random-fault': randomFault } = written;
  if (at !== undefined && (campaign || randomFault || wait !== undefined)) {
    throw new KeyError([...path, 'at'], `${kind} cannot be given a time. Remove "at".`);
  }
  if (wait !== undefined) return { kind: 'wait', durationMs: wait };
  if (campaign) {
    return { kind: 'campaign', campaign: typeof campaign === 'string' ? { every: CAMPAIGNS[campaign] } : campaign };
  }
  if (randomFault) {
    forecast.failAnything();
    return { kind: 'random-fault', withinMs: randomFault.within };
  }
  const timing = at === undefined ? {} : { atMs: at };
  if (together)
    return { kind: 'together', changes: readTogether(together, forecast, [...path, 'together']), ...timing };
  return { ...readChange(written, forecast, path), ...timing };
}

function readTogether(written: readonly WrittenChange[], forecast: Forecast, path: KeyPath): Change[] {
  const targets = new Set<string>();
  return written.map((each, index) => {
    const change = readChange(each, forecast, [...path, index]);
    for (const target of targetsOf(change)) {
      if (targets.has(target)) {
        throw new KeyError(
          [...path, index],
          `${target} cannot change twice at one moment. Make these separate events.`,
        );
      }
      targets.add(target);
    }
    return change;
  });
}

function targetsOf(change: Change): string[] {
  if ('link' in change) return [`cable ${change.cable ?? 1} of ${change.link.toSorted().join('-')}`];
  if ('switches' in change) return change.switches.map(({ name }) => name);
  return ['switch' in change ? change.switch : change.controller];
}

function readChange(written: WrittenChange, forecast: Forecast, parent: KeyPath): Change {
  const path = [...parent, onlyKind(written, parent)];
  for (const kind of ['link-down', 'link-up', 'link-silent'] as const) {
    const link = written[kind];
    if (link) return forecast.changeLink(kind, [link[0], link[1]], link[2], path);
  }
  for (const kind of ['switch-down', 'switch-up'] as const) {
    const name = written[kind];
    if (name !== undefined) return forecast.changeSwitch(kind, name, path);
  }
  for (const kind of ['controller-down', 'controller-up'] as const) {
    const name = written[kind];
    if (name !== undefined) return forecast.changeController(kind, name, path);
  }
  return forecast.addSwitches([written['add-switch'] ?? []].flat(), path);
}

function onlyKind(written: object, path: KeyPath): string {
  const [kind, second] = Object.keys(written);
  if (kind === undefined) throw new KeyError(path, 'this event does nothing. Write one such as "link-down: [S2, S3]".');
  if (second !== undefined) {
    throw new KeyError(
      path,
      `one event cannot be both ${kind} and ${second}. Start each with "- ", or list them under "together".`,
    );
  }
  return kind;
}

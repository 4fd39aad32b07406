import { formatDuration } from '../../../protocols/duration.js';
import {
  type Campaign,
  type Change,
  DRAWN_FAULTS,
  type DrawnFault,
  FAULT_KINDS,
  type ScenarioEvent,
} from '../change.js';
import { findIgnoringCase, KeyError, type KeyPath } from '../document/key-error.js';
import { parseShape } from '../document/shape.js';
import type { EventValidator } from '../event-validator.js';
import { MAX_EVENTS, MAX_STEPS } from '../limits.js';
import { withShownNames } from '../switch-names.js';
import { readCommand, readPing } from './action-keys.js';
import { CAMPAIGNS, eventKeys, type WrittenChange, type WrittenEvent } from './event-keys.js';
import { readImpairment } from './link-units.js';

/** A scenario's events, each checked against the network that those before it leave. */
export function readEvents(written: readonly WrittenEvent[], validator: EventValidator): ScenarioEvent[] {
  if (written.length > MAX_EVENTS) {
    throw new KeyError(
      ['events', MAX_EVENTS],
      `there are ${written.length} events, and the limit is ${MAX_EVENTS}. Split them over several scenarios.`,
    );
  }
  let latestMs = 0;
  let steps = 0;
  return written.map((each, index) => {
    const event = readEvent(each, validator, ['events', index]);
    if (event.atMs !== undefined && event.atMs < latestMs) {
      throw new KeyError(
        ['events', index, 'at'],
        `this event comes before the one at ${formatDuration(latestMs)} above it. List events in the order of their times.`,
      );
    }
    steps += event.kind === 'campaign' ? stepsOf(event.campaign, validator) : 1;
    if (steps > MAX_STEPS) {
      throw new KeyError(
        ['events', index],
        `the events up to this one make ${steps} steps, and the limit is ${MAX_STEPS}. Split them over several scenarios.`,
      );
    }
    latestMs = event.atMs ?? latestMs;
    return event;
  });
}

function stepsOf(campaign: Campaign, { topology: { switches, links } }: EventValidator): number {
  if ('random' in campaign) return campaign.random;
  if (campaign.every === 'switch-down') return 2 * switches.length;
  if (campaign.every === 'link-flap') return links.length;
  return (campaign.every === 'link-one-way' ? 4 : 2) * links.length;
}

/** One event as a scenario file would hold it, checked against a running network. Throws `KeyError`. */
export function readInjectedEvent(value: unknown, validator: EventValidator): ScenarioEvent {
  const written = parseShape(eventKeys, value);
  if (written.at !== undefined || written['random-fault']) {
    throw new KeyError(
      [],
      '"at" and "random-fault" are timed from the bootstrap, which is over. Use them in a scenario file.',
    );
  }
  return readEvent(written, validator, []);
}

function readEvent({ at, ...written }: WrittenEvent, validator: EventValidator, path: KeyPath): ScenarioEvent {
  const kind = onlyKind(written, path);
  const { together, campaign, wait, 'random-fault': randomFault } = written;
  if (at !== undefined && (campaign || randomFault || wait !== undefined)) {
    throw new KeyError([...path, 'at'], `${kind} cannot be given a time. Remove "at".`);
  }
  if (wait !== undefined) return { kind: 'wait', durationMs: wait };
  if (campaign) return { kind: 'campaign', campaign: readCampaign(campaign, validator, [...path, 'campaign']) };
  if (randomFault) {
    validator.failAnything();
    return { kind: 'random-fault', withinMs: randomFault.within };
  }
  const timing = at === undefined ? {} : { atMs: at };
  if (written.ping) return { ...readPing(written.ping, validator, [...path, 'ping']), ...timing };
  if (written.run) return { ...readCommand(written.run, validator, [...path, 'run']), ...timing };
  const fault = drawnFault(written, validator);
  if (fault) {
    validator.failOne(fault, [...path, fault]);
    return { kind: 'drawn', fault, ...timing };
  }
  if (together)
    return { kind: 'together', changes: readTogether(together, validator, [...path, 'together']), ...timing };
  return { ...readChange(written, validator, path), ...timing };
}

/** A switch that is called "random" is meant by that word. */
function drawnFault(written: WrittenChange, { topology }: EventValidator): DrawnFault | undefined {
  const fault = DRAWN_FAULTS.find((kind) => typeof written[kind] === 'string' && /^random$/i.test(written[kind]));
  const names = [...topology.switches, ...Object.values({ ...topology.labels }), ...Object.values({ ...topology.ids })];
  return fault === 'switch-down' && findIgnoringCase('random', names) ? undefined : fault;
}

function readCampaign(
  written: NonNullable<WrittenEvent['campaign']>,
  { controllers }: EventValidator,
  path: KeyPath,
): Campaign {
  if (typeof written === 'string') return { every: CAMPAIGNS[written] };
  const { random, faults } = written;
  if (controllers.length === 1 && Array.isArray(faults) && faults.every((kind) => kind === 'controller-down')) {
    throw new KeyError(
      path,
      'a campaign always leaves a majority of the controllers running, so it cannot fail the only controller. Add controllers, or other faults.',
    );
  }
  return faults
    ? { random, faults: FAULT_KINDS.filter((kind) => faults === 'all' || faults.includes(kind)) }
    : { random };
}

function readTogether(written: readonly WrittenChange[], validator: EventValidator, path: KeyPath): Change[] {
  const targets = new Set<string>();
  return written.map((each, index) => {
    const change = readChange(each, validator, [...path, index]);
    for (const target of targetsOf(change)) {
      if (targets.has(target)) {
        throw new KeyError(
          [...path, index],
          `${withShownNames(validator.topology, target)} cannot change twice at one moment. Make these separate events.`,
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

function readChange(written: WrittenChange, validator: EventValidator, parent: KeyPath): Change {
  const path = [...parent, onlyKind(written, parent)];
  if (drawnFault(written, validator)) {
    throw new KeyError(path, 'a random fault is an event of its own. Take it out of "together".');
  }
  for (const kind of ['link-down', 'link-up', 'link-silent'] as const) {
    const link = written[kind];
    if (Array.isArray(link)) return validator.changeLink(kind, link, path);
    if (typeof link === 'object') return validator.silenceOneWay([link.from, link.to, link.cable], path);
  }
  const { 'link-set': set, 'link-flap': flap, 'add-link': added } = written;
  if (set) {
    const { link, bandwidth } = set;
    const capacity = bandwidth !== undefined && { bandwidth: bandwidth === 'unlimited' ? null : bandwidth };
    return validator.setLink(link, { ...capacity, ...readImpairment(set) }, path);
  }
  if (flap) return validator.flapLink(flap.link, flap.period, flap.times, path);
  if (added) return validator.addLink(added, path);
  for (const kind of ['switch-down', 'switch-up'] as const) {
    const name = written[kind];
    if (name !== undefined) return validator.changeSwitch(kind, name, path);
  }
  for (const kind of ['controller-down', 'controller-up'] as const) {
    const name = written[kind];
    if (name !== undefined) return validator.changeController(kind, name, path);
  }
  return validator.addSwitches([written['add-switch'] ?? []].flat(), path);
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

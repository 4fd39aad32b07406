import { describe, expect, test } from 'vitest';
import { EventValidator } from '../event-validator.js';
import { resolveScenario, SourceDocument } from '../load.js';
import { readInjectedEvent } from './events.js';

const HEAD = 'topology: {links: [[S1, S2], [S2, S1], [S2, S3], [S3, S4], [S4, S1]]}\ncontrollers: 3\nevents:';

/** The first event is on line 4. */
const read = (...events) => resolveScenario(new SourceDocument('s.yaml', [HEAD, ...events].join('\n  - '))).events;

test('every kind of event is read', () => {
  expect(
    read(
      '{link-down: [s2, s1, 2], at: 200ms}',
      'link-silent: [S2, S3]',
      'together: [link-up: [S3, S2], switch-down: s4]',
      'add-switch: [{name: S5, links: [s6]}, {name: S6, links: [S1, S1]}]',
      'link-down: [S1, S6, 2]',
      'campaign: every-link-silent',
      'campaign: {random: 10}',
      'random-fault: {within: 1s}',
      'wait: 0s',
    ),
  ).toEqual([
    { kind: 'link-down', link: ['S2', 'S1'], cable: 2, atMs: 200 },
    { kind: 'link-silent', link: ['S2', 'S3'] },
    {
      kind: 'together',
      changes: [
        { kind: 'link-up', link: ['S3', 'S2'] },
        { kind: 'switch-down', switch: 'S4' },
      ],
    },
    {
      kind: 'add-switch',
      switches: [
        { name: 'S5', links: ['S6'] },
        { name: 'S6', links: ['S1', 'S1'] },
      ],
    },
    { kind: 'link-down', link: ['S1', 'S6'], cable: 2 },
    { kind: 'campaign', campaign: { every: 'link-silent' } },
    { kind: 'campaign', campaign: { random: 10 } },
    { kind: 'random-fault', withinMs: 1000 },
    { kind: 'wait', durationMs: 0 },
  ]);
});

test('after the leader goes down, any controller may come up, once', () => {
  const events = ['controller-down: leader', 'controller-up: C3', 'controller-up: C1'];
  expect(read(...events)).toHaveLength(3);
  expect(() => read(...events, 'controller-up: C3')).toThrow('s.yaml:7: C3 is already up');
});

test.each([
  [['link-dwon: [S1, S2]'], 'unknown key "link-dwon" in events. Did you mean "link-down"?'],
  [['link-down: S1-S2'], 'link-down must be two switches such as [S2, S3]'],
  [['link-down: [S1]'], 'link-down must be two switches such as [S2, S3]'],
  [['link-down: [S1, S3]'], 'no link joins S1 and S3. S1 is linked to S2, S4.'],
  [['link-down: [S1, S2, 3]'], 'S1 and S2 have no cable 3'],
  [['link-up: [S2, S3]'], 'the link S2-S3 is already up'],
  [['link-down: [S1, S2]', 'link-down: [S2, S1]'], 'cable 1 of the 2 between S2 and S1 is already down'],
  [['link-down: [S2, S3]', 'link-silent: [S2, S3]'], 'the link S2-S3 is down at this point'],
  [['switch-up: S1'], 'S1 is already up'],
  [['switch-down: S5'], 'unknown switch "S5". The switches are S1 to S4.'],
  [['controller-down: C1', 'controller-down: c1'], 'C1 is already down'],
  [['controller-down: C1', 'controller-down: C2', 'controller-down: leader'], 'most controllers are down'],
  [['controller-down: leader', 'controller-up: leader'], 'a controller that is down does not lead'],
  [['add-switch: {name: s2, links: [S1]}'], 'there is a switch S2 already'],
  [['add-switch: {name: H1, links: [S1]}'], 'H1 cannot name a switch'],
  [['add-switch: {name: S5}'], 'links is missing'],
  [['add-switch: {name: S5, links: [S5]}'], 'S5 cannot be linked to itself'],
  [['add-switch: [{name: A, links: [B]}, {name: B, links: []}]'], 'no link leads from the network to A, B'],
  [['together: [switch-down: S3, switch-up: S3]'], 'S3 cannot change twice at one moment'],
  [['together: [wait: 1s]'], 'unknown key "wait" in together'],
  [['{switch-down: S3, wait: 1s}'], 'one event cannot be both switch-down and wait'],
  [['at: 1s'], 'this event does nothing'],
  [['switch-down S3'], 'each item of events must be an event'],
  [['{campaign: every-link, at: 1s}'], 'campaign cannot be given a time'],
  [['campaign: every-links'], 'unknown campaign "every-links". Did you mean "every-link"?'],
  [['{switch-down: S3, at: 2s}', '{switch-up: S3, at: 1s}'], 'this event comes before the one at 2s'],
])('%j is refused at its last event', (events, message) => {
  expect(() => read(...events)).toThrow(`s.yaml:${3 + events.length}: ${message}`);
});

describe('an injected event', () => {
  const topology = { name: 'pair', switches: ['S1', 'S2'], links: [['S1', 'S2']] };
  const inject = (event) =>
    readInjectedEvent(event, new EventValidator(topology, ['C1'], { off: ['S2'], downLinks: [], silentLinks: [0] }));

  test('is checked against the running network', () => {
    expect(inject({ 'Switch-Up': 's2' })).toEqual({ kind: 'switch-up', switch: 'S2' });
    expect(() => inject({ 'link-silent': ['S1', 'S2'] })).toThrow('already silent');
  });

  test('cannot be timed from the bootstrap', () => {
    expect(() => inject({ 'switch-up': 'S2', at: '1s' })).toThrow('timed from the bootstrap');
  });
});

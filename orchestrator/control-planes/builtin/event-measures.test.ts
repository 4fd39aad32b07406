import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { Wiring } from '../../testbed/wiring.js';
import { harmDone, recoveryTimes } from './event-measures.js';

const line = Wiring.of(resolveTopology('line-4', '.'), ['S1']);
const cut = { kind: 'link-down', link: ['S2', 'S3'] };
const record = (at, event, name, more = {}) => ({ at, controller: 'C1', event, switch: name, ...more });

test('a switch that is cut off is listed, and its session is not counted as dropped', () => {
  const records = ['S2', 'S3', 'S4'].map((name) => record(5, 'session-down', line.macOf(name)));
  expect(harmDone({ before: line, after: line.after([cut]) }, records)).toMatchObject({
    sessionsDropped: 1,
    cutOff: ['S3', 'S4'],
    majority: true,
  });
});

test('settledMs ends at the last barrier, and TEXT runs from observed to ready', () => {
  const changes = [{ kind: 'add-switch', switches: [{ name: 'S5', links: ['S4'] }] }];
  const after = line.after(changes);
  const records = [
    record(1400, 'observed', after.macOf('S5')),
    record(1500, 'rules-installed', after.macOf('S5')),
    record(1650, 'rules-installed', after.macOf('S5')),
    record(1700, 'rules-installed', after.macOf('S1')),
  ];
  expect(recoveryTimes({ changes, at: 1000, after }, records)).toEqual({
    settledMs: 700,
    textMs: 250,
    leaderFailoverMs: null,
  });
});

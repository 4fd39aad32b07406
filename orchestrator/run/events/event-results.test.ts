import { expect, test } from 'vitest';
import { resolveTopology } from '../../../topologies/catalogue.js';
import { Wiring } from '../wiring.js';
import { blankResult, combined, harmDone, recoveryTimes, worstOf } from './event-results.js';
import { chooseProbes } from './probe-choice.js';

const line = Wiring.of(resolveTopology('line-4', '.'), ['S1']);
const cut = { kind: 'link-down', link: ['S2', 'S3'] };
const record = (at, event, name, more = {}) => ({ at, controller: 'C1', event, switch: name, ...more });

test('a switch that is cut off is listed, and its session is not counted as dropped', () => {
  const records = ['S2', 'S3', 'S4'].map((name) => record(5, 'session-down', line.macOf(name)));
  expect(harmDone({ before: line, after: line.after([cut]), records })).toMatchObject({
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
  expect(recoveryTimes({ changes, at: 1000, after, records })).toEqual({
    settledMs: 700,
    textMs: 250,
    leaderFailoverMs: null,
  });
});

test('a campaign takes the worst times and the summed counts, and null where nothing was measured', () => {
  const steps = [
    { ...blankResult(cut), outageMs: 0, lostProbes: 0, settledMs: 900 },
    { ...blankResult({ kind: 'switch-down', switch: 'S4' }), outageMs: 40, lostProbes: 3, settledMs: 100 },
  ];
  expect(combined(steps)).toMatchObject({ outageMs: 40, lostProbes: 3, settledMs: 900, leaderFailoverMs: null });
  expect(worstOf(steps)).toBe('switch-down S4');
});

test('probes go to pairs whose paths the fault hits and that stay connected', () => {
  const graph = {
    switches: ['S1', 'S2', 'S3', 'S4'],
    links: [
      ['S1', 'S2'],
      ['S2', 'S3'],
      ['S3', 'S1'],
      ['S1', 'S4'],
    ],
  };
  const before = Wiring.of(graph, ['S1']);
  const routes = Object.entries({ S1: [[]], S2: [[0]], S3: [[1, 0]], S4: [[3]] }).map(([from, paths]) => ({
    from,
    to: 'C1',
    paths,
  }));
  const chosen = (...links) =>
    chooseProbes(routes, before, before.after(links.map((link) => ({ kind: 'link-down', link })))).routes;
  expect(chosen(['S1', 'S2'], ['S1', 'S4']).map(({ from }) => from)).toEqual(['S2', 'S3']);
});

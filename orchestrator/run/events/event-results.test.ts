import { expect, test } from 'vitest';
import { Wiring } from '../wiring.js';
import { blankResult, combined, worstOf } from './event-results.js';
import { chooseProbes } from './probe-choice.js';

const cut = { kind: 'link-down', link: ['S2', 'S3'] };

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

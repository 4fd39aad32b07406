import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { madeUpEvent, madeUpRun } from '../test/made-up-results.js';
import { resultSummary } from './result-summary.js';

const summary = (result) => stripVTControlCharacters(resultSummary(result, 'out'));

test.each([
  [{ slowdown: 4, hostBound: false }, /ran 4 times slower than real time.\s+Not host-bound/],
  [{ slowdown: 1, hostBound: true }, /ran in real time.*\s+Host-bound/],
])('the clock %j is told', (clock, words) => {
  const run = madeUpRun('line-4');
  expect(summary({ ...run, environment: { ...run.environment, ...clock } })).toMatch(words);
});

test('a result that was never judged gets no verdict', () => {
  const run = madeUpRun('line-4');
  const environment = { ...run.environment, slowdown: undefined, hostBound: undefined };
  expect(summary({ ...run, environment })).not.toMatch(/host-bound/i);
});

test("events, reasons and notes show the user's names", () => {
  const run = madeUpRun({
    name: 'own',
    switches: ['S1', 'S2'],
    links: [['S1', 'S2']],
    labels: { S1: 'core0', S2: 'agg1' },
  });
  const events = [{ ...madeUpEvent(run, 'link-down S1-S2', 150, {}), cutOff: ['S2'] }];
  const text = summary({
    ...run,
    events,
    status: 'failed',
    reason: 'S2 is stuck; see logs/S2.log',
    notes: ['S1 has one path'],
  });
  expect(text).toMatch(/agg1 is stuck; see logs\/S2.log.*link-down core0-agg1 .*cut off: agg1.*core0 has one path/s);
});

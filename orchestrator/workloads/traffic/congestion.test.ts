import { expect, test } from 'vitest';
import { congestionMs } from './congestion.js';

/** Probes for 200 ms, of which those sent within one of the spans are lost. */
function probes(intervalMs, ...lost) {
  const sentAtMs = Array.from({ length: 200 / intervalMs }, (_, number) => number * intervalMs);
  const arrives = (at) => !lost.some(([from, to]) => at >= from && at <= to);
  return { sentAtMs, firstAnswerAtMs: new Map([...sentAtMs.entries()].filter(([, at]) => arrives(at))) };
}

test.each([
  ['nothing is lost', [], [], 0],
  ['only the outage loses probes', [[15, 75]], [[15, 75]], 0],
  [
    'a queue overflows later',
    [
      [15, 75],
      [120, 140],
    ],
    [[15, 75]],
    40,
  ],
  ['a queue overflows as the path returns', [[15, 100]], [[15, 75]], 40],
  ['a queue overflows and the path never fails', [[50, 130]], [], 100],
])('congestion is told from the outage when %s', (_, lostInQueues, lostPastQueues, expected) => {
  expect(congestionMs(probes(10, ...lostInQueues), probes(2, ...lostPastQueues), 0)).toBe(expected);
});

import { expect, test } from 'vitest';
import { measurePair } from './outcome.js';

/** One probe every 5 ms: `!` is answered, `.` is lost. Answers are stamped by another clock. */
function measure(pattern, delays = {}) {
  const sentAtMs = [...pattern].map((_, number) => 100 + 5 * number);
  const answers = sentAtMs.map((at, number) => [number, 9000 + at + (delays[number] ?? 0)]);
  return measurePair('pair', {
    sentAtMs,
    firstAnswerAtMs: new Map(answers.filter(([number]) => pattern[number] === '!')),
  });
}

test.each([
  ['!!!!', 4, 0, 0, 5, true],
  ['!.!', 3, 1, 10, 10, true],
  ['!.!...!!..!', 11, 6, 20, 20, true],
  ['!!...', 5, 3, 15, 5, false],
  ['...!!', 2, 0, 0, 5, true],
  ['...', 3, 3, 10, 0, false],
  ['', 0, 0, 0, 0, false],
])('"%s"', (pattern, sent, lost, outageMs, longestSilenceMs, recovered) => {
  expect(measure(pattern)).toEqual({ name: 'pair', sent, lost, outageMs, longestSilenceMs, recovered });
});

test('delay is silence but no outage', () => {
  expect(measure('!!!!', { 2: 40, 3: 36 })).toMatchObject({ lost: 0, outageMs: 0, longestSilenceMs: 45 });
});

test('an answer that was overtaken leaves no long silence', () => {
  expect(measure('!!!!!', { 1: 12 }).longestSilenceMs).toBe(10);
});

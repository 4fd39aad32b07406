import { expect, test } from 'vitest';
import { readingAt, sentOn } from './port-counts.js';
import { recountNote } from './recount.js';

const count = (frames) => ({ frames, bytes: 100 * frames });
const reading = (at, received, sent) => ({ at, ports: new Map([[1, { in: count(received), out: count(sent) }]]) });
const cable = ['S1', 'S2'].map((node) => ({ node, port: 1 }));
const first = new Map([
  ['S1', reading(0, 1, 2)],
  ['S2', reading(0, 2, 1)],
]);
const framesOn = (last) => sentOn([cable], first, new Map(last)).map(({ frames }) => frames);

test('each direction counts once, where it was sent, or where it arrived if the sender has no power', () => {
  expect(
    framesOn([
      ['S1', reading(9, 8, 22)],
      ['S2', reading(9, 20, 11)],
    ]),
  ).toEqual([20, 10]);
  expect(framesOn([['S1', reading(9, 8, 22)]])).toEqual([20, 7]);
  expect(framesOn([])).toEqual([]);
});

test('counters between two readings rise evenly, and never beyond them', () => {
  const sentAt = (at) => readingAt([reading(10, 0, 100), reading(20, 0, 200)], at).ports.get(1).out.frames;
  expect([5, 12, 25].map(sentAt)).toEqual([100, 120, 200]);
});

test.each([
  [140, 100, false],
  [160, 100, true],
  [4600, 5000, false],
  [4400, 5000, true],
  [null, 5000, false],
])('%s ms seen against %s ms reported', (stableMs, coldStartMs, isNoted) => {
  expect(recountNote(stableMs, coldStartMs) !== undefined).toBe(isNoted);
});

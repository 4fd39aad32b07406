import { expect, test } from 'vitest';
import { seededRandom } from '../../../topologies/random.js';
import { decisive, measurePair } from './outcome.js';

/** One probe every 5 ms: `!` is answered, `.` is lost. Answers are stamped by another clock. */
function measure(pattern, delays = {}, chanceOfLoss = 0) {
  const sentAtMs = [...pattern].map((_, number) => 100 + 5 * number);
  const answers = sentAtMs.map((at, number) => [number, 9000 + at + (delays[number] ?? 0)]);
  return measurePair(
    'pair',
    {
      sentAtMs,
      firstAnswerAtMs: new Map(answers.filter(([number]) => pattern[number] === '!')),
    },
    chanceOfLoss,
  );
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
  expect(measure(pattern)).toEqual({
    name: 'pair',
    sent,
    lost,
    lostToImpairment: 0,
    outageMs,
    longestSilenceMs,
    recovered,
  });
});

test('delay is silence but no outage', () => {
  expect(measure('!!!!', { 2: 40, 3: 36 })).toMatchObject({ lost: 0, outageMs: 0, longestSilenceMs: 45 });
});

test('an answer that was overtaken leaves no long silence', () => {
  expect(measure('!!!!!', { 1: 12 }).longestSilenceMs).toBe(10);
});

const lossy = (random, chance, length) => Array.from({ length }, () => (random() < chance ? '.' : '!')).join('');

test.each([0.02, 0.51])('chance that takes %f of the probes is no outage, and hides none', (chance) => {
  for (let seed = 1; seed <= 100; seed++) {
    const random = seededRandom(seed);
    const [before, after] = [`!${lossy(random, chance, 500)}!`, `!${lossy(random, chance, 500)}`];
    const byChance = (before + after).replaceAll('!', '').length;
    expect(measure(before + after, {}, chance)).toMatchObject({
      lost: 0,
      outageMs: 0,
      lostToImpairment: byChance,
      recovered: true,
    });
    expect(measure(before + '.'.repeat(39) + after, {}, chance)).toMatchObject({
      lost: 39,
      outageMs: 200,
      lostToImpairment: byChance,
    });
  }
});

test.each([
  ['its figure may be all resolution', 36, { outageMs: 60, longestSilenceMs: 60 }, false],
  ['it proves a longer outage', 36, { outageMs: 80, longestSilenceMs: 80 }, true],
  ['it alone lost a probe', 0, { outageMs: 40, longestSilenceMs: 40 }, true],
  ['it was only as silent as its interval', 0, { outageMs: 0, longestSilenceMs: 21 }, false],
  ['it was held up', 0, { outageMs: 0, longestSilenceMs: 90 }, true],
])('a pair probed every 20 ms, where %s', (_, fineOutageMs, figures, counts) => {
  const fine = { outageMs: fineOutageMs, longestSilenceMs: Math.max(3, fineOutageMs) };
  const coarse = { ...figures, lostToImpairment: 0 };
  expect(decisive([fine], [coarse], 20).includes(coarse)).toBe(counts);
});

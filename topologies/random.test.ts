import { expect, test } from 'vitest';
import { pick, seededRandom, shuffle } from './random.js';

const draws = (random, count) => Array.from({ length: count }, random);

test('a seed fixes the numbers, and all of its bits count', () => {
  expect(draws(seededRandom(7), 5)).toEqual(draws(seededRandom(7), 5));
  expect(new Set([0, 1, 7, -7, 2 ** 32 + 7].map((seed) => seededRandom(seed)())).size).toBe(5);
});

test('the first draws of consecutive seeds spread evenly over [0, 1)', () => {
  const tenths = Array(10).fill(0);
  for (let seed = 0; seed < 10_000; seed++) tenths[Math.floor(seededRandom(seed)() * 10)]++;
  for (const count of tenths) expect(Math.abs(count - 1000)).toBeLessThan(120);
});

test('pick and shuffle reach every outcome and leave the list alone', () => {
  const random = seededRandom(1);
  const items = Object.freeze(['a', 'b', 'c']);
  expect(new Set(draws(() => pick(random, items), 100))).toEqual(new Set(items));
  expect(new Set(draws(() => shuffle(random, items).join(''), 100))).toEqual(
    new Set('abc acb bac bca cab cba'.split(' ')),
  );
  expect(() => pick(random, [])).toThrow('empty');
});

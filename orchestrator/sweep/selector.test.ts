import fc from 'fast-check';
import { expect, it } from 'vitest';
import { selects } from './selector.js';

it('matches stars as a regular expression would', () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  fc.assert(
    fc.property(text('abA'), text('ab*'), (value, pattern) => {
      const expected = new RegExp(`^${pattern.replaceAll('*', '.*')}$`, 'i').test(value);
      expect(selects({ key: pattern }, { key: value })).toBe(expected);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { macToNumber } from './addresses.js';
import { anyOf, domainAt, domainMac, MAX_DOMAINS, NOBODY_MAC, setOf } from './peering-ids.js';

const IDS = [...Array(MAX_DOMAINS).keys()];
const bitsOf = (mac) => BigInt(macToNumber(mac));

test('the ids use up every bit of a locally administered unicast address', () => {
  const all = IDS.map((id) => bitsOf(domainMac(id))).reduce((sum, bits) => sum | bits);
  expect(all).toBe(bitsOf('fe:ff:ff:ff:ff:ff'));
  expect(IDS.map((id) => domainAt(domainMac(id)))).toEqual(IDS);
  expect([NOBODY_MAC, '02:00:00:00:00:03', '00:00:00:00:00:01'].map(domainAt)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('a mask matches the domains of its set, and no others', () => {
  fc.assert(
    fc.property(fc.subarray(IDS, { minLength: 1 }), (ids) => {
      const [value, mask = 'ff:ff:ff:ff:ff:ff'] = anyOf(setOf(ids)).split('/');
      expect(IDS.filter((id) => (bitsOf(domainMac(id)) & bitsOf(mask)) === bitsOf(value))).toEqual(ids);
    }),
  );
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberToIp, numberToMac } from '../agent.js';
import { decodeIbab, encodeIbab } from './messages.js';

const bits = (count) => fc.integer({ min: 0, max: 2 ** count - 1 });
const mac = bits(48).map(numberToMac);
const messageOf = (type, fields) => fc.record({ type: fc.constant(type), mac, ...fields });
const message = fc.oneof(
  messageOf('adv', {
    ip: bits(32).map(numberToIp),
    openflowPort: bits(16),
    intervalMs: bits(16),
    epoch: bits(32),
    sequence: bits(32),
  }),
  messageOf('reply', { rootPort: bits(32), hops: bits(8), joinedAt: bits(32) }),
  messageOf('withdrawal', {}),
);

test('every message decodes to itself', () => {
  fc.assert(fc.property(message, (sent) => void expect(decodeIbab(encodeIbab(sent))).toEqual(sent)));
});

test('a message that is cut short or runs on is none', () => {
  fc.assert(
    fc.property(message, fc.nat(), (sent, cut) => {
      const bytes = encodeIbab(sent);
      expect(decodeIbab(bytes.subarray(0, cut % bytes.length))).toBeUndefined();
      expect(decodeIbab(Buffer.concat([bytes, Buffer.of(0)]))).toBeUndefined();
    }),
  );
});

test('with any byte changed, what still decodes encodes to the same bytes', () => {
  fc.assert(
    fc.property(message, fc.nat(), bits(8), (sent, place, byte) => {
      const bytes = encodeIbab(sent);
      bytes[place % bytes.length] = byte;
      const heard = decodeIbab(bytes);
      if (heard) expect(encodeIbab(heard)).toEqual(bytes);
      else expect(place % bytes.length).toBeLessThan('IBAB'.length + 1);
    }),
  );
});

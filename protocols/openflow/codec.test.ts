import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { numberToIp, numberToMac } from '../addresses.js';
import { decode, encode, MessageStream } from './codec.js';
import { output } from './rule.js';
import { formatMatch, formatRule, ruleKey } from './text.js';

fc.configureGlobal({ seed: 13, numRuns: 300 });

const uint = (bits) => fc.integer({ min: 0, max: 2 ** bits - 1 });
const positive = (bits) => fc.integer({ min: 1, max: 2 ** bits - 2 });
const bytes = fc.uint8Array({ maxLength: 200, size: 'max' }).map((array) => Buffer.from(array));
const plain = (model, requiredKeys = Object.keys(model)) => fc.record(model, { requiredKeys, noNullPrototype: true });
const mac = uint(48).map(numberToMac);
const ip = uint(32).map(numberToIp);
const prefix = uint(16).map((high) => `${numberToIp(high * 2 ** 16)}/16`);

const match = plain(
  {
    inPort: uint(32),
    metadata: uint(52),
    ethDst: fc.oneof(mac, fc.constant('01:00:00:00:00:00/01:00:00:00:00:00')),
    ethSrc: mac,
    ethType: uint(16),
    vlan: fc.oneof(uint(12), fc.constant('none')),
    vlanPcp: uint(3),
    ipDscp: uint(6),
    ipProto: uint(8),
    ipSrc: prefix,
    ipDst: ip,
    tcpSrc: uint(16),
    tcpDst: uint(16),
    udpSrc: uint(16),
    udpDst: uint(16),
    arpOp: uint(16),
    arpSpa: ip,
    arpTpa: prefix,
    arpSha: mac,
    arpTha: mac,
  },
  [],
);
const actions = fc.array(
  fc.oneof(
    uint(32).map(output),
    uint(32).map((group) => ({ kind: 'group', group })),
    mac.map((ethDst) => ({ kind: 'set-field', field: { ethDst } })),
    uint(12).map((vlan) => ({ kind: 'set-field', field: { vlan } })),
    uint(8).map((ttl) => ({ kind: 'set-ttl', ttl })),
    uint(32).map((queue) => ({ kind: 'set-queue', queue })),
    fc.constantFrom({ kind: 'dec-ttl' }, { kind: 'push-vlan' }, { kind: 'pop-vlan' }),
  ),
);
const rule = plain(
  {
    table: positive(8),
    priority: uint(16),
    cookie: uint(52),
    match,
    meter: uint(32),
    actions,
    gotoTable: uint(8),
    idleTimeout: positive(16),
    hardTimeout: positive(16),
  },
  ['priority', 'cookie', 'match', 'actions'],
);

function message(type, ...body) {
  const whole = Buffer.concat([Buffer.of(4, type, 0, 0, 0, 0, 0, 7), ...body]);
  whole.writeUInt16BE(whole.length, 2);
  return whole;
}
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** A flows reply lists a rule much as the flow-mod gave it: only the first 48 bytes are laid out differently. */
function listed(rule) {
  const flowMod = encode({ type: 'flow-mod', command: 'add', rule }, 0);
  const record = Buffer.from(flowMod).fill(0, 0, 48);
  record.writeUInt16BE(record.length, 0);
  flowMod.copy(record, 2, 24, 25);
  flowMod.copy(record, 12, 30, 32);
  flowMod.copy(record, 14, 26, 30);
  flowMod.copy(record, 24, 8, 16);
  return message(19, hex('0001 0001 00000000'), record);
}

describe('codec', () => {
  test('a rule survives the wire', () => {
    fc.assert(
      fc.property(rule, (sent) => {
        expect(decode(listed(sent))).toEqual({ xid: 7, reply: { type: 'flows-reply', more: true, items: [sent] } });
      }),
    );
  });

  test('a damaged message decodes or is called malformed', () => {
    const damaged = fc.tuple(rule, fc.nat(), uint(8)).map(([sent, at, byte]) => {
      const whole = listed(sent);
      whole[at % whole.length] = byte;
      return whole;
    });
    const garbage = fc.tuple(uint(5), bytes).map(([type, body]) => message(type, body));
    fc.assert(
      fc.property(fc.oneof(damaged, garbage, bytes), (input) => {
        try {
          decode(input);
        } catch (error) {
          expect(error.message).toMatch(/^Malformed OpenFlow message/);
        }
      }),
      { numRuns: 3000 },
    );
  });

  test.each([
    ['a record of length 0', message(19, hex('0001 0000 00000000'), Buffer.alloc(56)), 'length of 0'],
    ['half a port', message(19, hex('000d 0000 00000000'), Buffer.alloc(32)), 'ends too early'],
    ['another version', hex('01 15 0008 00000001'), 'version is 1'],
    ['a wrong length', hex('04 15 0009 00000001'), 'claims 9 bytes'],
  ])('%s is refused', (_, input, reason) => {
    expect(() => decode(input)).toThrow(reason);
  });

  test.each([
    ['01 00 0008 00000000', false],
    ['06 00 0008 00000000', true],
    ['06 00 0010 00000000 0001 0008 00000042', false],
    ['06 00 0010 00000000 0001 0008 00000052', true],
  ])('hello %s speaks 1.3: %s', (text, speaks13) => {
    expect(decode(hex(text)).reply).toEqual({ type: 'hello', speaks13 });
  });

  test('what has no encoding is refused, and leaves nothing in the next message', () => {
    const send =
      (actions, frame = Buffer.alloc(0)) =>
      () =>
        encode({ type: 'packet-out', inPort: 1, actions, frame }, 1);
    expect(send([{ kind: 'extension', text: 'ct(commit)' }])).toThrow('cannot send the action "ct(commit)"');
    expect(send([{ kind: 'set-field', field: { tcpSrc: 1, tcpDst: 2 } }])).toThrow('one field');
    expect(send([{ kind: 'set-field', field: { ipDst: '10.0.0.256' } }])).toThrow('not an IPv4 address');
    expect(send([], Buffer.alloc(65535))).toThrow('at most 65535 bytes');
    expect(encode({ type: 'barrier-request' }, 1)).toEqual(hex('04 14 0008 00000001'));
  });

  test('a stream gives the same messages however it is cut', () => {
    fc.assert(
      fc.property(fc.array(bytes), fc.integer({ min: 1, max: 300 }), (payloads, size) => {
        const sent = payloads.map((data, xid) => encode({ type: 'echo-request', data }, xid));
        const whole = Buffer.concat(sent);
        const stream = new MessageStream();
        const received = [];
        for (let at = 0; at < whole.length; at += size) received.push(...stream.push(whole.subarray(at, at + size)));
        expect(received.map((each) => each.toString('hex'))).toEqual(sent.map((each) => each.toString('hex')));
      }),
    );
    expect(() => new MessageStream().push(Buffer.alloc(8))).toThrow('claims 0 bytes');
  });
});

describe('text', () => {
  test('the order of keys does not matter', () => {
    fc.assert(
      fc.property(match, (fields) => {
        expect(formatMatch(Object.fromEntries(Object.entries(fields).reverse()))).toBe(formatMatch(fields));
      }),
    );
  });

  test('matches that a switch takes for the same read the same', () => {
    expect(formatMatch({ ipSrc: '10.1.2.3/16', ipDst: '10.0.0.1/32', arpSpa: '1.2.3.4/0' })).toBe(
      'ip_src=10.1.0.0/16,ip_dst=10.0.0.1',
    );
    expect(formatMatch({ ethSrc: '02:AA:00:00:00:01/ff:ff:ff:ff:ff:ff' })).toBe('eth_src=02:aa:00:00:00:01');
  });

  test('a key holds the table, the priority and the match, and no more', () => {
    const sample = { priority: 5, cookie: 16, match: { inPort: 1 }, actions: [output(2)], idleTimeout: 3 };
    expect(ruleKey(sample)).toBe('table=0,priority=5,in_port=1');
    expect(formatRule(sample)).toBe('cookie=0x10,idle_timeout=3,table=0,priority=5,in_port=1 actions=output:2');
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesToMac, ipToNumber, macToBytes, numberToIp, numberToMac } from './addresses.js';
import { decodeArp, encodeArp } from './arp.js';
import { decodeDhcp, encodeDhcp } from './dhcp.js';
import { decodeEthernet, EtherType, encodeEthernet } from './ethernet.js';
import { decodeIpv4, encodeIpv4, internetChecksum } from './ipv4.js';
import { decodeLldp, encodeLldp } from './lldp.js';
import { PcapStream } from './pcap.js';
import { decodeTcp, encodeTcp } from './tcp.js';
import { decodeUdp, encodeUdp } from './udp.js';

fc.configureGlobal({ seed: 802, numRuns: 300 });

const below = (limit) => fc.integer({ min: 0, max: limit - 1 });
const [byte, short, long] = [below(2 ** 8), below(2 ** 16), below(2 ** 32)];
const mac = below(2 ** 48).map(numberToMac);
const ip = long.map(numberToIp);
const payload = fc.uint8Array({ maxLength: 80, size: 'max' }).map((array) => Buffer.from(array));
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });

const CODECS = [
  [
    'Ethernet',
    encodeEthernet,
    decodeEthernet,
    {
      destination: mac,
      source: mac,
      etherType: short.filter((type) => type !== EtherType.vlan),
      vlan: optional(below(4096)),
      payload,
    },
  ],
  [
    'ARP',
    encodeArp,
    decodeArp,
    { operation: fc.constantFrom('request', 'reply'), senderMac: mac, senderIp: ip, targetMac: mac, targetIp: ip },
  ],
  [
    'IPv4',
    encodeIpv4,
    decodeIpv4,
    { source: ip, destination: ip, protocol: byte, ttl: byte, dscp: below(64), payload },
  ],
  ['UDP', encodeUdp, decodeUdp, { sourcePort: short, destinationPort: short, payload }],
  [
    'TCP',
    (header) => encodeTcp(header, { source: '10.0.0.1', destination: '10.0.0.2' }),
    decodeTcp,
    { sourcePort: short, destinationPort: short, sequence: long, acknowledgement: long, flags: byte },
  ],
  ['LLDP', encodeLldp, decodeLldp, { chassis: mac, port: long }],
  [
    'DHCP',
    encodeDhcp,
    decodeDhcp,
    {
      type: fc.constantFrom('discover', 'offer', 'request', 'decline', 'ack', 'nak', 'release', 'inform'),
      xid: long,
      broadcast: fc.boolean(),
      clientMac: mac,
      clientIp: ip,
      yourIp: ip,
      serverId: optional(ip),
      requestedIp: optional(ip),
      leaseSeconds: optional(long),
      subnetMask: optional(ip),
      vendorClass: optional(fc.string()),
      vendorInfo: optional(fc.string({ maxLength: 600, size: 'max' })),
    },
  ],
];

describe.each(CODECS)('%s', (_, encode, decode, model) => {
  test('decodes what it encodes', () => {
    fc.assert(
      fc.property(fc.record(model), (value) => {
        expect(decode(encode(value))).toEqual(value);
      }),
    );
  });

  test('never throws on bytes that are cut, damaged or random', () => {
    fc.assert(
      fc.property(fc.record(model), short, byte, payload, (value, at, damage, garbage) => {
        const bytes = encode(value);
        const offset = at % bytes.length;
        const inputs = [bytes.subarray(0, offset), Buffer.from(bytes).fill(damage, offset, offset + 1), garbage];
        for (const input of inputs) expect(() => decode(input)).not.toThrow();
      }),
    );
    expect(decode(Buffer.alloc(7))).toBeUndefined();
  });
});

test('addresses convert both ways, and bad ones are refused', () => {
  expect(ipToNumber('192.168.0.1')).toBe(0xc0a80001);
  expect(bytesToMac(macToBytes('02:AB:00:00:00:0f'))).toBe('02:ab:00:00:00:0f');
  for (const bad of ['10.0.0', '10.0.0.256', '10.0.0.1/8', '']) expect(() => ipToNumber(bad)).toThrow('not an IPv4');
  expect(() => macToBytes('02:00:00:00:00')).toThrow('not a MAC');
});

test('the checksum of the example in RFC 1071', () => {
  expect(internetChecksum(Buffer.from('0001f203f4f5f6f7', 'hex'))).toBe(0xffff - 0xddf2);
});

test('IPv4 drops Ethernet padding, and refuses a damaged header', () => {
  const packet = encodeIpv4({ source: '10.0.0.1', destination: '10.0.0.2', protocol: 17, payload: Buffer.of(1) });
  expect(decodeIpv4(Buffer.concat([packet, Buffer.alloc(25)])).payload).toEqual(Buffer.of(1));
  expect(decodeIpv4(packet.fill(9, 15, 16))).toBeUndefined();
});

test('a frame of another type is not LLDP', () => {
  const frame = encodeLldp({ chassis: '02:00:00:00:00:01', port: 1 });
  frame.writeUInt16BE(EtherType.arp, 12);
  expect(decodeLldp(frame)).toBeUndefined();
});

test.each([
  ['little', `d4c3b2a1${'00'.repeat(20)}`, '02000000 f4010000 02000000 3c000000 abcd'],
  ['big', `a1b2c3d4${'00'.repeat(20)}`, '00000002 000001f4 00000002 0000003c abcd'],
])('a %s-endian pcap stream is read byte by byte', (_, header, record) => {
  const stream = new PcapStream();
  const bytes = Buffer.from((header + record + record).replaceAll(' ', ''), 'hex');
  const captured = { atMs: 2000.5, frame: Buffer.of(0xab, 0xcd) };
  expect([...bytes].flatMap((each) => stream.push(Buffer.of(each)))).toEqual([captured, captured]);
  expect(() => new PcapStream().push(Buffer.alloc(24))).toThrow('Not a pcap stream');
});

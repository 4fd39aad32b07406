import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linksOf } from './sample-graphs.fixture.js';
import { readWritten as read, savedOtherwise } from './scratch-file.fixture.js';
import { summarise } from './summary.js';

const fixture = (path) => readFileSync(join(import.meta.dirname, 'fixtures', path), 'utf8');
const json = (document) => read('a.json', JSON.stringify(document));
const id = (digits) => digits.padStart(16, '0');
const PAIR = { switches: ['a', 'b'], links: [['a', 'b']] };

test('JSON may list hosts beside its switches, however it is saved', () => {
  for (const bytes of savedOtherwise(fixture('awkward/hosts-and-switches.json'))) {
    expect(read('a.json', bytes)).toEqual({
      name: 'a.json',
      switches: ['S1', 'S2'],
      links: [['S1', 'S2']],
      labels: { S1: 's1', S2: 's2' },
      hosts: [{ name: 'h1', at: 'S2' }],
    });
  }
});

test('JSON gives ids, ports and addresses in its own words, and an end without a port gets a free one', () => {
  const topology = json({
    switches: { a: { dpid: '00:B2' }, b: { dpid: 26 } },
    hosts: { web: { ip: '10.0.1.1/24', mac: '8-0-0-0-1-A', switch: 'a' } },
    links: [['web', 'a', { delay: '1ms' }], { src: 'a', dst: 'b', src_port: 1, loss: '0.5%' }],
  });
  expect(topology).toMatchObject({
    datapathIds: { S1: id('b2'), S2: id('1a') },
    ports: [[1, 1]],
    linkFacts: [{ lossPercent: 0.5 }],
    hosts: [{ name: 'web', at: 'S1', port: 2, ip: '10.0.1.1/24', mac: '08:00:00:00:01:0a', link: { delayMs: 1 } }],
  });
  expect(topology.notes).toBeUndefined();
});

test('hosts are no switches where the switches are not listed, or are listed with them', () => {
  const links = ['ha', 'ah', 'ab', 'ba'].map((ends) => [...ends]);
  for (const nodes of [undefined, ['h', 'a', 'b']]) {
    const topology = json({ nodes, hosts: ['h'], links, directed: true });
    expect([linksOf(topology), topology.hosts]).toEqual(['1-2', [{ name: 'h', at: 'S1' }]]);
  }
});

test("MiniEdit's hosts, ids and ports are those that it would give Mininet", () => {
  const text = fixture('triangles/miniedit.mn').replace(
    '"application": {}',
    '"application": {"ipBase": "10.7.0.0/16"}',
  );
  for (const bytes of savedOtherwise(text.replace('"hostname": "s3"', '$&, "dpid": "c3"'))) {
    expect(read('a.mn', bytes)).toMatchObject({
      hosts: [{ name: 'h1', at: 'S1', port: 1, ip: '10.7.0.1/8' }],
      datapathIds: { S1: id('1'), S2: id('2'), S3: id('c3') },
      ports: [
        [2, 1],
        [2, 1],
        [2, 3],
      ],
      notes: [expect.stringContaining('Dropped the controllers')],
    });
  }
});

test('any topology comes back from its JSON, and from what "topology show" prints', () => {
  const distinct = (length, max) =>
    fc.uniqueArray(fc.integer({ min: 1, max }), { minLength: length, maxLength: length });
  const names = fc.uniqueArray(fc.constantFrom('h1', 'S1', 's2', 'Zoë', '=1+1', '__proto__', 'host0'), {
    minLength: 1,
  });
  const property = fc.property(
    names,
    distinct(11, 65_279),
    distinct(7, 255),
    fc.nat(100),
    (hosts, ports, numbers, loss) => {
      const hex = (at) => numbers[at].toString(16).padStart(2, '0');
      const topology = {
        name: 'a.json',
        switches: ['S1', 'S2'],
        links: [
          ['S1', 'S2'],
          ['S2', 'S1'],
        ],
        linkFacts: [{ lossPercent: loss / 8 }, {}],
        unclearFacts: ['delayMs'],
        datapathIds: { S1: `ff${hex(0)}`.padEnd(16, '1'), S2: id(hex(1)) },
        ports: [ports.slice(0, 2), ports.slice(2, 4)],
        hosts: hosts.map((name, at) => ({
          name,
          at: `S${1 + (at % 2)}`,
          port: ports[4 + at],
          ip: `10.0.0.${numbers[at]}/24`,
          mac: `02:00:00:00:00:${hex(at)}`,
          link: { delayMs: at },
        })),
      };
      expect(json(topology)).toEqual(topology);
      expect(json(summarise(topology))).toEqual(topology);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

const hosts = (one, other) => ({
  hosts: [
    { name: 'x', at: 'a', ...one },
    { name: 'y', at: 'a', ...other },
  ],
});

test.each([
  [{ datapathIds: { a: '0xB2', b: '00b2' } }, 'a and b both have the datapath id 0xb2'],
  [hosts({ ip: '10.0.0.1' }, { ip: '10.0.0.1/24' }), 'x and y both have the address 10.0.0.1'],
  [hosts({ mac: '0:0:0:0:0:A' }, { mac: '00000000000a' }), 'x and y both have the MAC address 00:00:00:00:00:0a'],
  [hosts({}, { name: 'X' }), 'x and X both have the name x'],
  [{ ports: [[3, 3]], ...hosts({ port: 3 }) }, 'the link a-b and x both have port 3 of a'],
  [{ hosts: ['a'] }, 'two nodes have the id "a"'],
  [{ hosts: [{ at: 'a' }] }, 'host 1 of the list has no "name"'],
  [hosts({ at: 'c' }), 'a link ends at "c"'],
])('%j is refused', (more, message) => {
  expect(() => json({ ...PAIR, ...more })).toThrow(`a.json: ${message}`);
});

test.each([
  [{ datapathIds: { a: '0' } }, 'Ignored what is no datapath id'],
  [{ ports: [['eth0', 70_000]] }, 'Ignored what is no port number from 1 to 65,279, first "eth0"'],
  [hosts({ ip: '10.0.0.256' }), 'Ignored what is no IPv4 address'],
  [hosts({ mac: '01:00:00:00:00:01' }), 'Ignored what is no unicast MAC address'],
  [{ hosts: ['h'] }, 'Dropped h: a host is kept only if it has one cable'],
  [{ hosts: ['h'], links: ['ab', 'ha', 'hb'].map((ends) => [...ends]) }, 'Dropped h:'],
])('what cannot be kept of %j is said', (more, note) => {
  expect(json({ ...PAIR, ...more }).notes).toEqual([expect.stringContaining(note)]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileError } from '../file-error.js';
import { linksOf } from '../sample-graphs.fixture.js';
import { readWritten as read, savedOtherwise } from '../scratch-file.fixture.js';

const fixture = (path) => readFileSync(join(import.meta.dirname, '../fixtures', path), 'utf8');
const awkward = (name) => fixture(`awkward/${name}`);
const factsOf = (text, fact) => read('network', text).linkFacts?.map((facts) => facts[fact]);
const notesOf = (text) => read('network', text).notes?.join('\n') ?? '';

const delays = (...values) => values.map((delayMs) => ({ delayMs }));

describe.each([
  ['thousands-point.csv', { linkFacts: [{ lengthKm: 1250 }, { lengthKm: 80.5 }] }, 'Read "1.250" as 1250'],
  ['megabytes-header.csv', { linkFacts: [{ bitsPerSecond: 800e6 }, { bitsPerSecond: 80e6 }] }],
  ['milliseconds.graph', { linkFacts: delays(2, 7, 11) }, 'Assumed that the delays are in ms'],
  ['default-delay.gexf', { linkFacts: delays(4, 9) }],
  [
    'nested-attributes.json',
    {
      linkFacts: [
        { delayMs: 7, bitsPerSecond: 40e6 },
        { delayMs: 9, bitsPerSecond: 20e6 },
      ],
    },
    'Assumed that "params.bw" is in Mbit/s',
  ],
  ['smart-quotes.dot', { switches: ['S1', 'S2', 'S3'], labels: { S1: 'hall a', S2: 'pump', S3: 'valve' } }],
  [
    'monitoring.clab.yml',
    { switches: ['S1', 'S2', 'S3'], links: { length: 2 } },
    'Dropped the nodes that have no link to another: dashboard.',
  ],
])('%s', (name, wanted, note) => {
  const text = awkward(name);

  test('gives its right values, in every encoding and with any line ends', () => {
    const topology = read(name, text);
    expect(topology).toMatchObject(wanted);
    expect(topology.notes).toEqual(note && expect.arrayContaining([expect.stringContaining(note)]));
    for (const bytes of savedOtherwise(text)) expect(read(name, bytes)).toEqual(topology);
  });

  test('when damaged, is read or refused but never crashes', () => {
    const junk = fc.constantFrom(...'"“”[]{}<>,.;:\n\0', '', '1e999');
    const property = fc.property(fc.nat(text.length), junk, fc.nat(9), (at, put, cut) => {
      try {
        const { linkFacts = [] } = read(name, text.slice(0, at) + put + text.slice(at + cut));
        expect(linkFacts.flatMap(Object.values).filter((value) => !(value >= 0 && value < Infinity))).toEqual([]);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

test.each([
  ['extra-cells.csv', ':2: this row has more cells than the header, probably because "0,5" has a decimal comma'],
  ['typed-rows.csv', ':3: not recognised as a topology: each row starts with its kind, such as "LINK"'],
  ['counts-first.txt', ':1: "3 1" looks like counts, but not of the 4 switches and 3 links below'],
])('%s is refused, however it is saved', (name, message) => {
  for (const bytes of savedOtherwise(awkward(name))) expect(() => read(name, bytes)).toThrow(name + message);
});

test("the NUL that BRITE writes after its model's line is no part of the text", () => {
  const text = fixture('triangles/three.brite');
  const withNul = text.replace(/^Model.*/m, '$& \0');
  expect(withNul).toContain('\0');
  for (const bytes of savedOtherwise(withNul)) expect(read('a.brite', bytes)).toEqual(read('a.brite', text));
});

describe('numbers in a table', () => {
  test('come back in the style of any country, between any separators', () => {
    const tenths = fc.array(
      fc.oneof(
        fc.nat(9_999).map((km) => km * 10),
        fc.nat(99_999_999),
      ),
      { maxLength: 6 },
    );
    const country = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH');
    const property = fc.property(tenths, country, fc.constantFrom(...';\t|,'), (values, locale, separator) => {
      const lengths = [...values.map((each) => each / 10), 80.5];
      const rows = lengths.map((km, at) => [`n${at}`, `n${at + 1}`, `"${km.toLocaleString(locale)}"`]);
      const text = [['source', 'target', 'km'], ...rows].map((row) => row.join(separator)).join('\n');
      expect(factsOf(text, 'lengthKm')).toEqual(lengths);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test.each([
    ['from;to;km;delay_ms\na;b;1.250;6,25', 1250, 'since "6,25" has a decimal comma'],
    ['from;to;km;delay_ms\na;b;1.250;6,25\nb;c;0.5;1', 1.25, /^$/],
    ['from;to;km\na;b;1.250', 1.25, 'Assumed that "1.250" has a decimal point'],
    ['from,to,km\na,b,1.250', 1.25, /^$/],
    ['from;to;km\na;b;1,250\nb;c;80,5', 1.25, /^$/],
    ['a;b;1.250 km\nb;c;80,5 km', 1250, 'Read "1.250 km" as 1250 km'],
  ])('%j starts with %d km', (text, km, note) => {
    expect(factsOf(text, 'lengthKm')[0]).toBe(km);
    expect(notesOf(text)).toMatch(note);
  });
});

describe('a row that is longer than its header', () => {
  test.each(['source,target,delay\na,b,1\nb,c,0,5ms', 'km,source,target\n1,a,b\n2,5,b,c'])('%j is refused', (text) => {
    expect(() => read('a.csv', text)).toThrow(/a.csv:3: .* has a decimal comma/);
  });

  test('gets a note if no number has come apart, and none if its cells explain themselves', () => {
    expect(notesOf('source,target\na,b\nWashington, DC,a')).toContain('first "a" on line 3');
    expect(notesOf('source,target\na,b,5ms,bw=1M,,')).toBe('');
  });
});

test.each([
  ['source,target,MB/s\na,b,1', 8e6],
  ['source,target,bw_kBps\na,b,100', 8e5],
  ['source,target,Capacity [MBytes/sec]\na,b,1', 8e6],
  ['source,target,rate (MiB/s)\na,b,1', 8 * 2 ** 20],
  ['source,target,bandwidth (Mb/s)\na,b,1', 1e6],
  ['SOURCE,TARGET,BANDWIDTH (MBPS)\nA,B,1', 1e6],
  ['graph { a -- b [bw_MBps=1] }', 8e6],
  ['graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 bwMBps 1 ] ]', 8e6],
  [
    '<graphml><key id="k" attr.name="bw (MB/s)"/><graph><node id="a"/><node id="b"/><edge source="a" target="b"><data key="k">1</data></edge></graph></graphml>',
    8e6,
  ],
])('bits are told from bytes in %j', (text, bits) => {
  expect([factsOf(text, 'bitsPerSecond'), notesOf(text)]).toEqual([[bits], '']);
});

test.each([
  ['[["a", "b", {"attributes": {"tc": {"delay": "3ms"}}}]]'],
  ['[{"source": "a", "target": "b", "params": {"delay": "9ms"}, "delay": "3ms"}]'],
  ['[{"source": "a", "target": "b", "delay": {"value": 3000, "unit": "us"}}]'],
  ['graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 params [ delay "3ms" ] graphics [ length 9 ] ] ]'],
  ["a b {'params': {'delay': '3ms'}}"],
  ['source,target,params.delay\na,b,3ms'],
  ['graph { edge [delay_unit=us]; a -- b [delay=3000] }'],
  ['topology:\n nodes: {a: , b: }\n links:\n - {endpoints: [a:1, b:1], vars: {delay: 3ms}}'],
])('%j has a delay of 3 ms, and no more', (text) => {
  expect([read('network', text).linkFacts, notesOf(text)]).toEqual([delays(3), '']);
});

test.each([
  ['[{"source": "a", "target": "b", "queue": {"length": 100}}]', 'Ignored "queue.length"'],
  ['source,target,delay (ticks)\na,b,3', 'Ignored "delay (ticks)"'],
  ['source,target,bw\na,b,100MB', 'Assumed that "MB" counts bits'],
  ['source,target,delay,km\na,b,0.005,1000', 'far shorter than light needs'],
])('what is doubtful in %j gets a note', (text, note) => {
  expect(notesOf(text)).toContain(note);
});

test("REPETITA's delays are in ms beside Rocketfuel's names, and in µs where the distances allow", () => {
  const graph = (a, b) => `NODES 2\nlabel x y\n${a}\n${b}\nEDGES 1\nlabel src dest weight bw delay\ne 0 1 1 1000 16`;
  expect(factsOf(graph('Ayr,+UT1 0.0 0.0', 'Bree,+UT2 0.0 0.0'), 'delayMs')).toEqual([16]);
  const [near, unplaced] = [graph('a 10 50', 'b 10 50.03'), graph('a 0 0', 'b 0 0')];
  expect([factsOf(near, 'delayMs'), notesOf(near)]).toEqual([[0.016], '']);
  expect(notesOf(unplaced)).toContain('Assumed that the delays are in µs, though the longest is only 16');
});

test.each([
  'graph { „hall a“ -- pump [label=“x y”] }',
  'graph { ‘hall a’ – pump }',
  'graph { «hall a»—pump }',
  'graph [ node [ id 1 label “hall a” ] node [ id 2 label “pump” ] edge [ source 1 target 2 ] ]',
  '*Vertices 2\n1 “hall a”\n2 “pump”\n*Edges\n1 2',
  '“hall a” pump',
  'source,target\n“hall a”,“pump”',
])('typeset quotes and dashes count as plain ones in %j', (text) => {
  const topology = read('network', text);
  expect([linksOf(topology), topology.labels]).toEqual(['1-2', { S1: 'hall a', S2: 'pump' }]);
});

test('curly quotes within a name stay, and one that is not closed is refused', () => {
  expect(read('a.csv', 'source,target\nHotel “Ritz”,L’Aquila').labels).toEqual({ S1: 'Hotel “Ritz”', S2: 'L’Aquila' });
  expect(read('a.dot', 'graph { "a “b”" -- L’Aquila }').labels).toEqual({ S1: 'a “b”', S2: 'L’Aquila' });
  expect(() => read('a.dot', 'graph {\n“hall a -- pump }')).toThrow('a.dot:2: expected a name but found "“"');
});

test.each([
  ['v 1\nv 2\nv 3\ne 1 2\ne 2 3', 'each row starts with its kind'],
  ['link;a;b\nlink;b;c', 'each row starts with its kind'],
  ['Knoten,links\nKnoten,rechts\nKante,k1,links,1,rechts,1', 'names more switches than a link has'],
  ['3 2 1\nOslo Bern\nBern Rome', 'looks like counts'],
])('records and counts are not taken for links in %j', (text, message) => {
  expect(() => read('network', text)).toThrow(message);
});

test.each(['3 2\n1 2 10\n2 3 10', 'edge,host,10\nswitch,host,10'])('%j has two links', (text) => {
  expect(read('network', text).links).toHaveLength(2);
});

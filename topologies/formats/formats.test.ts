import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { distanceDelays } from '../distance.js';
import { toDot } from '../drawing.js';
import { FileError } from '../file-error.js';
import { linksOf } from '../sample-graphs.fixture.js';
import { readWritten as read } from '../scratch-file.fixture.js';
import { sampleNetwork, WRITERS } from './writers.fixture.js';

const triangle = (name) => readFileSync(join(import.meta.dirname, '../fixtures/triangles', name), 'utf8');
const namedLinks = ({ links, labels }) => links.map((link) => link.map((end) => labels?.[end] ?? end).sort());

test.each([
  ['isp.latencies.intra', 'Northport,+Utopia11', { delayMs: 4 }],
  ['isp.cch', '11', undefined],
  ['header-u-v-read-as-link.csv', 'a', undefined],
  ['float-ids-split-switches.csv', '1', undefined],
  ['networkx-tuple-nodes.edgelist', '(0, 0)', undefined],
  ['pandas-index-header.csv', 'a', undefined],
  ['adjacency-list-without-extension', '0', undefined],
  ['three.brite', '0', { delayMs: 1.668, lengthKm: 500, bitsPerSecond: 10e6 }],
  ['repetita.graph', '0_North', { delayMs: 2.1, bitsPerSecond: 1e9 }],
  ['sndlib.txt', 'North', { lengthKm: 429.501, bitsPerSecond: 40e6 }],
  ['sndlib.xml', 'North', { lengthKm: 429.501 }],
  ['miniedit.mn', 's1', { delayMs: 5, bitsPerSecond: 10e6, lossPercent: 1 }],
  ['plant.dot', 'hall a', undefined],
  ['three.clab.yml', 'left', undefined],
])('%s is a triangle from %s, under any name and in either letter case', (name, first, facts) => {
  const text = triangle(name);
  const topology = read(name, text);
  expect([topology.labels.S1, topology.linkFacts?.[0]]).toEqual([first, facts]);
  for (const each of [
    topology,
    read('a.txt', text),
    read('a.csv', text.toLowerCase()),
    read('A', text.toUpperCase()),
  ]) {
    expect(each.links.map((link) => link.toSorted().join('')).sort()).toEqual(['S1S2', 'S1S3', 'S2S3']);
    expect(each.switches).toHaveLength(3);
  }
});

describe.each(Object.entries(WRITERS))('%s', (_, { write, facts, name = (own) => own }) => {
  const samples = fc
    .tuple(fc.integer({ min: 3, max: 12 }), fc.nat(8), fc.nat())
    .map(([size, extra, seed]) => sampleNetwork(size, size - 1 + extra, seed));

  test('gives back any network, in any encoding and with any line ends', () => {
    const encodings = fc.constantFrom(['', 'utf8'], ['\ufeff', 'utf8'], ['\ufeff', 'utf16le'], ['', 'latin1']);
    const property = fc.property(
      samples,
      encodings,
      fc.constantFrom('\n', '\r\n', '\r'),
      (sample, [mark, code], end) => {
        const topology = read('network', Buffer.from(mark + write(sample).join(end), code));
        const names = sample.names.map(name);
        const wanted = sample.links.map(({ a, b, ms, km, mbit }) => {
          const all = { delayMs: ms, lengthKm: km, bitsPerSecond: mbit * 1e6 };
          return [[names[a], names[b]].sort(), Object.fromEntries(facts.map((fact) => [fact, all[fact]]))];
        });
        const found = namedLinks(topology).map((link, index) => [link, topology.linkFacts?.[index] ?? {}]);
        expect(found.sort()).toEqual(wanted.sort());
        expect(topology.switches).toHaveLength(names.length);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test('when damaged, is read or refused but never crashes', () => {
    const junk = fc.constantFrom(...'"[]{}()<>,:-#\n', '', '-1', '1e999');
    const property = fc.property(samples, fc.nat(), junk, fc.constantFrom(0, 1, 9, 9999), (sample, place, put, cut) => {
      const text = write(sample).join('\n');
      const at = place % text.length;
      try {
        const { switches, links, linkFacts = [] } = read('network', text.slice(0, at) + put + text.slice(at + cut));
        expect(switches).toEqual(expect.arrayContaining(links.flat()));
        expect(linkFacts.flatMap(Object.values).filter((value) => !(value >= 0 && value < Infinity))).toEqual([]);
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test('is refused past the limit of switches', () => {
    expect(() => read('network', write(sampleNetwork(2001, 2000, 1)).join('\n'))).toThrow('too many switches');
  });
});

test('what is costly to decode is refused by its count', () => {
  expect(() => read('a.json', `{"a": "${'\\n'.repeat(200_001)}"}`)).toThrow('too many ampersands and backslashes');
  expect(() => read('a.json', `{"source": [${'1,'.repeat(40_000)}1]}`)).toThrow('too many entries in one list');
});

test('a long table is refused at the first link past the limit', () => {
  expect(() => read('a.csv', 'a,b\n'.repeat(4e6))).toThrow('a.csv:20001: too many links: the limit is 20,000');
});

test.each([
  ['an index without a header', '0,a,b\n1,b,c'],
  ['an index, and numbered switches', ',0,1\n0,0,1\n1,1,2'],
  ['an index without a header, and numbered switches', '0,0,1\n1,1,2'],
  ['numbered columns without an index', '0,1\nOslo,Bern\nBern,Rome'],
  ['a printed table', '   source  target\n0       7       8\n1       8       9'],
  ['ids before ends in other words', 'id,u,v\n1,7,8\n2,8,9'],
  ["NumPy's floats", '1.000e+00 2.000e+00\n2.000e+00 3.000e+00'],
  ['whole numbers from a spreadsheet', 'source;target\ncore;2\n2,0;3E+00'],
  ['names that only look like fractions', '1.0 1.1\n1.1 1'],
  ["Markdown's fences", '```csv\na,b\nb,c\n```\n'],
  ['a Markdown table', '| from | to |\n|---|---|\n| a | b |\n| b | c |'],
  ['tuples between commas', "(0, 0),(0, 1),{'w': 1, 'x': 2}\n(0, 1),(1, 1),{}"],
  ['neighbours at both ends', 'a b\nb a c\nc b'],
  ['a multiline adjacency list', 'a 1\nb {}\nb 1\nc {}\nc 0'],
  ['JSON by column', '{"source": {"0": "a", "1": "b"}, "target": {"0": "b", "1": "c"}}'],
  ['JSON by numbered column', '{"0": {"0": "a", "1": "b"}, "1": {"0": "b", "1": "c"}}'],
  ['JSON by row', '{"0": {"source": "a", "target": "b"}, "1": {"source": "b", "target": "c"}}'],
  ['split JSON', '{"columns": ["target", "source"], "data": [["b", "a"], ["c", "b"]]}'],
  ['JSON of neighbours', '{"a": ["b"], "b": ["a", "c"], "c": ["b"]}'],
  [
    'adjacency JSON',
    '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "adjacency": [[{"id": 2}], [{"id": 1}, {"id": 3}], []]}',
  ],
  ['a strict graph', 'strict graph { a -- b; b -- a; b:east -- c:p:n }'],
  ['a digraph with a cluster', '/* x */ digraph { rankdir=LR; subgraph cluster_0 { a -> b } b -> {a "" + "c"} }'],
  ['an invisible edge', 'graph { a -- b -- c [label=<<b>x</b>>]; edge [style=invis]; a -- c }'],
  [
    'links that leave a lab',
    'topology:\n nodes: {a: , b: , 1.10: }\n links:\n - endpoints: [a:1, b:1]\n - endpoints: [b:2, 1.10:1]\n - endpoints: [a:2, host:x]\n - {type: dummy, endpoint: {node: a}}',
  ],
])('a line of three: %s', (_, text) => {
  expect(linksOf(read('network', text))).toBe('1-2 2-3');
});

test.each([
  [
    'source,target,Latency (µs),length_m,Capacity [Gbps]\na,b,250,1500,2.5',
    { delayMs: 0.25, lengthKm: 1.5, bitsPerSecond: 2.5e9 },
  ],
  ['from;to;delay;bw\na;b;1,5 ms;10GE', { delayMs: 1.5, bitsPerSecond: 1e10 }],
  ['a b 5ms bw=1MB/s', { delayMs: 5, bitsPerSecond: 8e6 }],
  ['u,v,miles\nOslo,Bern,10', { lengthKm: 16.09344 }],
  [
    'graph [ delay_unit "s" node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 delay 0.002 LinkSpeed "10" LinkSpeedUnits "G" ] ]',
    { delayMs: 2, bitsPerSecond: 1e10 },
  ],
  [
    'graph [ node [ id 1 Longitude 0 Latitude 0 ] node [ id 2 Longitude 90 Latitude 0 ] edge [ source 1 target 2 ] ]',
    { lengthKm: 10007.543 },
  ],
  [
    '<graphml><key id="k" for="edge" attr.name="delay_ms"><default>3</default></key><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>',
    { delayMs: 3 },
  ],
  [
    'graph [ node [ id 1 graphics [ x 0 y 0 ] ] node [ id 2 graphics [ x 3 y 4 ] ] edge [ source 1 target 2 weight 5 ] ]',
    undefined,
  ],
  ['graph { a [pos="0,0"]; a -- b [len=2] }', undefined],
])('%j states %j', (text, facts) => {
  const { linkFacts, notes = [] } = read('network', text);
  expect(linkFacts?.[0]).toEqual(facts);
  expect(notes.join()).not.toMatch(/Assumed|Ignored/);
});

test.each([
  ['source,target,delay\na,b,2', { delayMs: 2 }, 'Assumed that "delay" is in ms'],
  ['source;target;km\na;b;1,500', undefined, 'Ignored "km" where it is unclear, first at "1,500"'],
  ['source,target,delay\na,b,-1ms', undefined, 'first at "-1ms"'],
  ['graph { a [x=0, y=0]; b [x=3, y=4]; a -- b }', { lengthKm: 5 }, 'Assumed that x and y are in km'],
  ['digraph { a -> b [delay="1ms"]; b -> a [delay="3ms"] }', { delayMs: 2 }, 'Assumed the mean delay'],
  ['NODES (\na ( 100 200 )\nb ( 1 2 )\n)\nLINKS (\nL ( a b )\n)', undefined, 'those of a drawing'],
])('%j gives %j and says so', (text, facts, note) => {
  const { linkFacts, notes } = read('network', text);
  expect(linkFacts?.[0]).toEqual(facts);
  expect(notes.join()).toContain(note);
});

test('a delay counts before a length, and a length before coordinates', () => {
  const nodes = [0, 1, 2, 3].map((id) => ({ id, x: 1000 * id, y: 0 }));
  const links = [{ delay_ms: 1, km: 400 }, { km: 400 }, {}].map((facts, id) => ({
    source: id,
    target: id + 1,
    ...facts,
  }));
  expect(distanceDelays(read('a.json', JSON.stringify({ nodes, links })))).toEqual({ delaysMs: [1, 2, 5] });
});

test("Rocketfuel's weights are no delays", () => {
  expect(read('weights.intra', triangle('isp.latencies.intra')).linkFacts).toBeUndefined();
});

test.each([
  ['s0 s1\ns1 s2', { S1: 's0', S2: 's1', S3: 's2' }],
  ['s1,core\ncore,S3', { S1: 's1', S2: 'core' }],
  ['{"nodes": [{"id": "s0", "label": "A"}, {"id": "s1", "label": "B"}], "links": []}', { S1: 'A', S2: 'B' }],
  ['graph { gw [label="Gateway\\n10.0.0.1"]; 7 [label="Bonn"] }', { S1: 'gw', S2: 'Bonn' }],
])('%j keeps its names as spelt', (text, labels) => {
  expect(read('network', text).labels).toEqual(labels);
});

test('the DOT that "topology show" writes reads back', () => {
  const { labels, links } = read('a.csv', 'source,target\n"a ""b"" & c",d\\e\nd\\e,f');
  expect(read('a.dot', toDot({ name: 'a', switches: ['S1', 'S2', 'S3'], links, labels }))).toMatchObject({
    labels,
    links,
  });
});

test.each([
  ['Dear Ann, thank you\nfor the map, and the key', 'not recognised'],
  ['Oslo 10.7 59.9\nBern 7.4 46.9\nRome 12.5 41.9', 'hardly a name in common'],
  ['name: lab\nname: other', 'network:1: not recognised'],
  ['[general]\nport = 1', 'not recognised'],
  ['a,b,c\nb,c,d\nc,d,a\nd,a,b', 'names more switches than a link has'],
  ['0 5 7\n5 0 2\n7 2 0', 'adjacency matrix'],
  ['source,target\na,b\nb,NaN', 'network:3: a link needs two ends'],
  ['source,target\na,b\n#REF!,b', 'network:3: a link needs two ends'],
  ['{"nodes": [], "links": [/* a\nb */\noops]}', 'network:3: not valid JSON'],
  ['p edge 3 2\ne 1 2\ne 2 3', 'DIMACS'],
  ['%%MatrixMarket matrix coordinate\n3 3 2\n1 2\n2 3', 'Matrix Market'],
  ['<html><body/></html>', 'this XML is "<html>"'],
  ['# GMT Mon\nOslo New York\nNew York', 'If names hold spaces'],
  [triangle('mininet-topo.py'), '"ibctl topology import" runs it'],
  [triangle('repetita.graph').replace(/edge_5.*/, ''), 'network:7: this announces 6 edges, but 5 follow'],
  [triangle('three.brite').replace(/Edges:.*/s, ''), 'has no list of edges'],
  [triangle('sndlib.txt').replace(/L3.*/s, ''), 'network:10: this section is never closed'],
  [triangle('isp.cch').replace('<13>', '<13'), 'network:1: expected a router'],
  [triangle('three.clab.yml').replace('"top:', '"tip:'), 'a link ends at "tip"'],
  ['graph {\nsw-1 -- b }', 'network:2: a name with a hyphen needs quotes'],
  ['graph {\na -- b', 'network:2: expected a name but found the end of the file'],
  [`graph ${'{'.repeat(200)}`, 'nested too deeply'],
])('%j is refused', (text, message) => {
  expect(() => read('network', text)).toThrow(message);
});

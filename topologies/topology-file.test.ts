import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FileError } from './file-error.js';
import { pick, seededRandom } from './random.js';
import { linksOf } from './sample-graphs.fixture.js';
import { readWritten as read } from './scratch-file.fixture.js';
import { summarise } from './summary.js';

const graphMl = (body, direction = 'undirected') =>
  `<graphml>\n<graph edgedefault="${direction}">\n${body}</graph></graphml>`;

describe.each(['plant.gml', 'plant.graphml', 'plant.json', 'plant.csv', 'plant.txt'])('%s', (name) => {
  const text = readFileSync(join(import.meta.dirname, 'fixtures', name), 'utf8');

  test('gives switches in file order, labels and parallel links', () => {
    const topology = read(name, text);
    expect(linksOf(topology)).toBe('1-2 2-3 3-1 1-2 3-4');
    expect(topology.labels).toEqual({ S1: 'Zürich', S2: 'Paint shop', S3: 'R&D', S4: 'Gate' });
    expect(topology.notes).toBeUndefined();
  });

  test('reads the same in UTF-16 with CRLF, without its extension, and in Latin-1 with a note', () => {
    const clean = read(name, text);
    expect(read(name, Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(clean);
    expect(read('plant', text)).toEqual({ ...clean, name: 'plant' });
    expect(read(name, Buffer.from(text, 'latin1'))).toEqual({
      ...clean,
      notes: [expect.stringContaining('Windows-1252')],
    });
  });

  test('when damaged, is read or refused but never crashes', () => {
    const random = seededRandom(1);
    for (let round = 0; round < 40; round++) {
      const at = Math.floor(random() * text.length);
      const damaged =
        text.slice(0, at) + pick(random, [...'"[]{}<>,&#\n', '']) + text.slice(at + pick(random, [0, 1, 9, 999]));
      try {
        const { switches, links } = read(name, damaged);
        expect(switches).toEqual(expect.arrayContaining(links.flat()));
      } catch (error) {
        expect(error, damaged).toBeInstanceOf(FileError);
      }
    }
  });

  test('comes back from the JSON that "topology show" prints', () => {
    const topology = read(name, text);
    expect(read('shown.json', JSON.stringify(summarise(topology)))).toEqual({ ...topology, name: 'shown.json' });
  });
});

test.each([
  ['semicolons and decimal commas', 'From;To;km\na;b;1,5\nb;c;2,5'],
  ["a spreadsheet's separator line", 'sep=;\nsource;target\na;b\nb;c'],
  ['tabs and names with spaces', 'New York\tSalt Lake\nSalt Lake\tSan Jose'],
  ['bars', 'a | b\nb | c'],
  ['a title, an index column and empty rows', 'Plant,,\n,,\n#,Target node,SOURCE_ID\n1,b,a\n\n2,c,b\n,,'],
  ['a repeated header', 'src,dst\na,b\nsrc,dst\nb,c'],
  ['a title and no header', 'My plant\t\nS1\tS2\nS2\tS3'],
  ['a header in other words', 'Von;Nach\nS1;S2\nS2;S3'],
  ['a numbered header', 'node1,node2\nOslo,Bern\nBern,Rome'],
  ['names like a numbered header', 'node1,node2\nnode2,node3'],
  ['names in another letter case', 'Oslo,Bern\n BERN , Rome'],
  ['quoted separators', '"a;x", "b,y"\n"b,y", c'],
  ["NetworkX's attributes", "0 1 {'weight': 1, 'km': 2}\n1 2 {}"],
  ['weights and comments', '% made by hand\na b 1,5\nb c 10Mbit # slow, old'],
  ['dashes', 'a-b\nb -- c'],
  ['a header and spaces', 'source target kind\na b fibre\nb c copper'],
])('an edge list with %s', (_, text) => {
  expect(linksOf(read('links.csv', text))).toBe('1-2 2-3');
});

test.each([
  ['cut-off first link', 'a.csv', 'S1,S2\nS3,S4\nS4,S5', '1-2 3-4 4-5'],
  ['switches named like a header', 'a.csv', 'start,a\na,end\nstart,end', '1-2 2-3 1-3'],
  ['own S names, in any order', 'a.txt', 's3 s1\ns1 s7', '3-1 1-7'],
  ['upper-case GML', 'a.gml', 'GRAPH [ NODE [ ID 1 ] NODE [ ID 2 ] EDGE [ SOURCE 1 TARGET 2 ] ]', '1-2'],
  [
    "D3's positions",
    'a.json',
    '{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0}]}',
    '2-1',
  ],
  [
    'tuples as ids',
    'a.json',
    '{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "edges": [{"source": [0, 0], "target": [0, 1]}]}',
    '1-2',
  ],
  ['edited JSON', 'a.json', '{"Links": [ // two\n["a//b", "b", NaN], ["b", "c"],]}', '1-2 2-3'],
])('%s', (_, name, text, links) => {
  expect(linksOf(read(name, text))).toBe(links);
});

test.each([
  ['a.txt', 'a b\nb b', '1-2', 'Dropped the self-loop at S2 (b).'],
  ['a.txt', 'a b\nb a\nb c\nc b', '1-2 2-1 2-3 3-2', 'both directions'],
  ['a.txt', '4 5\n1 2\n2 3\n3 4\n4 1\n1 3', '1-2 2-3 3-4 4-1 1-3', 'the counts of switches and links'],
  ['a.csv', '0,1\n1,2', '1-2 2-3', 'If it is a header'],
  ['a.csv', 'Von,Nach\nOslo,Bern\nBern,Rome', '1-2 3-4 4-5', 'If it is a header'],
  ['a.csv', 'a,b\n#1,b', '1-2', 'Line 2 is read as a comment'],
  [
    'a.graphml',
    graphMl(
      `<node id="a"/><node id="b"/>${'<edge source="a" target="b"/>'.repeat(2)}<edge source="b" target="a"/>`,
      'directed',
    ),
    '1-2 1-2',
    'opposite directed edges',
  ],
])('%s holding %j gives %s and a note', (name, text, links, note) => {
  const topology = read(name, text);
  expect(linksOf(topology)).toBe(links);
  expect(topology.notes).toEqual([expect.stringContaining(note)]);
});

test('labels are decoded once, may repeat, and stay text', () => {
  const labels = ['=1+1', '&lt;b&gt;', 'K&ouml;ln &#321;&#x142;', '&amp;amp; ] # [', '=1+1'];
  const gml = `graph [ ${labels.map((label, id) => `node [ id ${id} label "${label}" ]`).join(' ')} ]`;
  expect(Object.values(read('a.gml', gml).labels)).toEqual(['=1+1', '<b>', 'Köln Łł', '&amp; ] # [', '=1+1']);
});

test("GraphML: yEd's labels and groups, CDATA, and no expansion of a document's own entities", () => {
  const nodes = `<node id="group"><graph>
    <node id="a"><data key="d6"><y:ShapeNode><y:NodeLabel>007<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
    <node id="b"><data key="label"><![CDATA[<b>&amp;]]></data></node>
    </graph></node><node id="c"><data key="name">&big;</data></node>`;
  const topology = read('a.graphml', `<!DOCTYPE graphml [<!ENTITY big "xxxx">]>${graphMl(nodes)}`);
  expect(topology.labels).toEqual({ S1: '007', S2: '<b>&amp;', S3: '&big;' });
});

test.each([
  ['a.gml', 'graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]', 'a.gml:3: a link ends at "2"'],
  ['a.gml', 'graph [\nnode [ id 1 ]\nnode [ id 1 ] ]', 'a.gml:3: two nodes have the id "1"'],
  ['a.gml', 'graph [\nnode [ id 1', 'a.gml:2: "node [" is never closed'],
  ['a.gml', 'graph [\nnode [ label "x ] ]', 'a.gml:2: this quote is never closed'],
  ['a.gml', 'graph [\nnode [ id 1 label New York ] ]', 'a.gml:2: "york" has no value'],
  ['a.graphml', graphMl('<node id="a"/>\n<edge source="a"/>'), 'a.graphml:4: this <edge> has no "target"'],
  ['a.graphml', graphMl('<node id="a">\n'), 'a.graphml:4: not well-formed XML'],
  ['a.graphml', graphMl('<hyperedge/>'), 'a.graphml:3: a cable has two ends'],
  ['a.xml', '<network/>', 'no <graphml>'],
  ['a.json', '{\n"nodes": [],\n"links": [oops]\n}', 'a.json:3: not valid JSON'],
  ['a.json', '{"nodes": []}', 'expected {"nodes"'],
  ['a.json', '{"links": [{"source": 1}]}', 'link 1 of the list lacks an end'],
  ['a.csv', 'source,target\n\na,b\nc,', 'a.csv:4: a link needs two ends'],
  ['a.csv', 'S1,\nS1,S2\nS2,S3', 'a.csv:1: a link needs two ends'],
  ['a.csv', 'source,km\na,1', 'a.csv:1: the header has "source"'],
  ['a.csv', 'a,b\nb,"c\nc,d', 'a.csv:2: a quote in this row is not closed'],
  ['a.csv', '0,1,1\n1,0,1\n1,1,0', 'adjacency matrix'],
  ['a.csv', ',x,y,z\nx,0,1,1\ny,1,0,1\nz,1,1,0', 'adjacency matrix'],
  ['a.csv', 'source,target\n', 'holds no switches'],
  ['a.txt', 'a b\nNew York Boston', 'a.txt:2: expected a link\'s two ends, but "Boston" follows'],
  ['a.txt', ' \n', 'empty'],
  ['a.yaml', 'topology: ring-4', 'If this is a scenario, run it'],
])('%s holding %j is refused', (name, text, message) => {
  expect(() => read(name, text)).toThrow(message);
});

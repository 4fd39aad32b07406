import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { neighbours } from './adjacency.js';
import { listTopologies, placeControllers, resolveTopology } from './catalogue.js';
import { diameter } from './connectivity.js';
import { distanceDelays } from './distance.js';
import { FileError } from './file-error.js';
import { linksOf } from './sample-graphs.fixture.js';
import { components } from './traversal.js';

const resolve = (name) => resolveTopology(name, join(import.meta.dirname, 'fixtures'));
const degrees = (graph) => graph.switches.map((name) => neighbours(graph, name).length);

describe('built-in topologies', () => {
  test.each([
    ['line-4', '1-2 2-3 3-4'],
    ['ring-4', '1-2 2-3 3-4 1-4'],
    ['star-4', '1-2 1-3 1-4'],
    ['grid-9', '1-2 1-4 2-3 2-5 3-6 4-5 4-7 5-6 5-8 6-9 7-8 8-9'],
    ['1-ring-5', '1-2 2-3 1-3 2-4 3-5'],
    ['1-ring-7', '1-2 2-3 3-4 1-4 2-5 3-6 4-7'],
    ['1-ring-10', '1-2 2-3 3-4 1-4 2-5 5-6 3-7 7-8 4-9 9-10'],
    ['2-ring-6', '1-2 2-3 1-3 2-4 3-5 4-5 4-6 5-6'],
    ['2-ring-8', '1-2 2-3 3-4 1-4 2-5 3-6 4-7 5-6 6-7 5-8 7-8'],
    ['2-ring-11', '1-2 2-3 3-4 1-4 2-5 5-6 3-7 7-8 4-9 9-10 6-8 8-10 6-11 10-11'],
    ['double-chain-5', '1-2 2-3 1-4 4-5'],
    ['double-chain-6', '1-2 2-3 3-4 1-5 5-6'],
    ['binary-tree-7', '1-2 1-3 2-4 2-5 3-6 3-7'],
    ['diagonal-grid-4', '1-2 1-3 2-4 3-4 1-4 2-3'],
    ['fat-tree-5', '1-2 2-3 1-4 4-5'],
    ['leaf-spine-5', '1-3 1-4 1-5 2-3 2-4 2-5'],
    ['leaf-spine-5-spines-3', '1-4 1-5 2-4 2-5 3-4 3-5'],
    ['complete-4', '1-2 1-3 1-4 2-3 2-4 3-4'],
  ])('%s is %s', (name, links) => {
    expect(linksOf(resolve(name))).toBe(links);
  });

  test.each([
    ['cost266-ct', 16, 23, false],
    ['cost266-bt', 28, 41, false],
    ['cost266-lt', 37, 57, false],
    ['cost266-rt', 28, 34, true],
    ['cost266-tt', 28, 61, true],
  ])(
    '%s has the size in Table 2 of Sharma et al. 2016, its cities and its credit',
    (name, switches, links, standIn) => {
      const topology = resolve(name);
      expect([topology.switches.length, topology.links.length]).toEqual([switches, links]);
      expect(Math.min(...degrees(topology))).toBe(2);
      expect(topology.labels.S1).toBe('Amsterdam');
      expect(topology.notes.join()).toContain('SNDlib');
      expect(topology.notes.join().includes('stand-in')).toBe(standIn);
    },
  );

  test.each([
    ['random-regular-4', 3],
    ['random-regular-100', 3],
    ['random-regular-30-degree-2', 2],
    ['random-regular-21-degree-10-seed-0', 10],
    ['random-regular-20-degree-17-seed-7', 17],
  ])('%s is connected, simple and of degree %i', (name, degree) => {
    const topology = resolve(name);
    expect(new Set(degrees(topology))).toEqual(new Set([degree]));
    expect(new Set(topology.links.map((link) => link.toSorted().join())).size).toBe(topology.links.length);
    expect(components(topology)).toHaveLength(1);
  });

  test.each([
    ['Amsterdam', 'Brussels', 173],
    ['Lisbon', 'London', 1582],
    ['Athens', 'Palermo', 908],
  ])('%s to %s is %i km, at 5 µs a km', (from, to, km) => {
    const topology = resolve('cost266-lt');
    const index = topology.links.findIndex(([a, b]) => topology.labels[a] === from && topology.labels[b] === to);
    expect(distanceDelays(topology).delaysMs[index]).toBeCloseTo(km * 0.005, 2);
  });

  test('a network without lengths names a link that lacks one', () => {
    expect(distanceDelays(resolve('ring-4'))).toEqual({ lacking: ['S1', 'S2'] });
  });

  test('a fat tree of 6 ports has 6 links at every switch but the 18 at its edge, and 4 hops across', () => {
    const topology = resolve('fat-tree-45');
    expect(degrees(topology).toSorted()).toEqual([...Array(18).fill(3), ...Array(27).fill(6)]);
    expect(diameter(topology)).toBe(4);
  });

  test.each([
    ['long-haul-75', 89, 18],
    ['long-haul-754', 899, 56],
  ])('%s has %i links and %i hops across, and lies mostly on chains', (name, links, hops) => {
    const topology = resolve(name);
    expect([topology.links.length, diameter(topology)]).toEqual([links, hops]);
    expect(degrees(topology).filter((degree) => degree === 2).length).toBeGreaterThan(topology.switches.length / 2);
    expect(distanceDelays(topology).delaysMs).toHaveLength(links);
  });

  test('a random graph depends on its seed alone, so that published results can be repeated', () => {
    expect(linksOf(resolve('random-regular-8'))).toMatchInlineSnapshot(
      `"1-2 1-3 1-5 2-4 2-8 3-6 3-7 4-6 4-8 5-7 5-8 6-7"`,
    );
    expect(resolve('random-regular-20-seed-1').links).toEqual(resolve('random-regular-20').links);
    expect(resolve('random-regular-20-seed-2').links).not.toEqual(resolve('random-regular-20').links);
  });

  test('every listed example resolves, in any letter case, and is connected', () => {
    for (const { example } of listTopologies()) {
      const topology = resolve(` ${example.toUpperCase()} `);
      expect([topology.name, components(topology).length]).toEqual([example, 1]);
    }
  });
});

describe("Mininet's specs", () => {
  test.each([
    ['single', 1, ''],
    ['single,5', 1, ''],
    ['linear', 2, '1-2'],
    ['Linear, 4, 2', 4, '1-2 2-3 3-4'],
    ['tree,2,3', 4, '1-2 1-3 1-4'],
    ['tree,3', 7, '1-2 2-3 2-4 1-5 5-6 5-7'],
    ['tree,fanout=3,depth=2', 4, '1-2 1-3 1-4'],
    ['torus,3,3', 9, '1-2 1-4 2-3 2-5 3-1 3-6 4-5 4-7 5-6 5-8 6-4 6-9 7-8 7-1 8-9 8-2 9-7 9-3'],
  ])('%s has %i switches', (spec, switches, links) => {
    const topology = resolve(spec);
    expect([topology.switches.length, linksOf(topology)]).toEqual([switches, links]);
  });
});

test.each([
  ['rign-16', 'Did you mean ring-16?'],
  ['ring8', 'Did you mean ring-8?'],
  ['grid', 'Did you mean grid-9?'],
  ['cost266bt', 'Did you mean cost266-bt?'],
  ['lineer,8', 'Did you mean linear,8?'],
  ['plnat.gml', 'Did you mean plant.gml?'],
  ['constructor', 'ibctl topology list'],
  ['', 'empty'],
  ['ring-2', 'Try ring-3'],
  ['grid-10', 'Try grid-9 or grid-16'],
  ['1-ring-8', 'Try 1-ring-7 or 1-ring-9'],
  ['random-regular-7-seed-2', 'Try random-regular-6-seed-2 or random-regular-8-seed-2'],
  ['random-regular-8-degree-1', 'degree must be 2 or more'],
  ['fat-tree-4', '20 for k = 4'],
  ['leaf-spine-4-spines-4', 'Try leaf-spine-5-spines-4'],
  ['ring-999999999', 'too many switches'],
  ['complete-2000', 'too many links'],
  ['tree,999,999', 'too many switches'],
  ['torus,2,3', 'x must be 3 or more'],
  ['linear,eight', '"eight" is not a whole number'],
  ['tree,2,3,4', 'no place for "4"'],
])('"%s" is refused: %s', (name, message) => {
  expect(() => resolve(name)).toThrow(FileError);
  expect(() => resolve(name)).toThrow(message);
});

test('a file is found from the base directory, in any letter case', () => {
  expect(resolve('PLANT.GML').name).toBe('plant.gml');
});

test.each([
  ['ring-16', 1, 'S1'],
  ['ring-16', 3, 'S1 S6 S11'],
  ['ring-8', 3, 'S1 S4 S6'],
  ['grid-9', 3, 'S1 S5 S9'],
  ['2-ring-11', 3, 'S1 S7 S11'],
  ['ring-30', 3, 'S1 S11 S21'],
  ['line-9', 5, 'S1 S3 S5 S7 S9'],
  ['grid-25', 5, 'S1 S5 S13 S21 S25'],
  ['line-2', 3, 'S1 S2 S1'],
])('%s has %i controllers at %s', (name, count, places) => {
  expect(placeControllers(resolve(name), count).join(' ')).toBe(places);
});

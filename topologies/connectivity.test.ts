import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveTopology } from './catalogue.js';
import { articulationSwitches, bridges, diameter, edgeConnectivity, nodeConnectivity } from './connectivity.js';
import { complete, numberedGraph, range } from './generators.js';
import { seededRandom, shuffle } from './random.js';
import { graphOf, smallGraphs } from './sample-graphs.fixture.js';
import { components } from './traversal.js';

const subsets = (items) => items.reduce((sets, item) => sets.flatMap((set) => [set, [...set, item]]), [[]]);
const parts = (graph) => components(graph).length;
const without = (graph, lost) => ({
  switches: graph.switches.filter((name) => !lost.includes(name)),
  links: graph.links.filter((link) => !link.some((end) => lost.includes(end))),
});

test.each([
  ['line-1', 0, 0, 0],
  ['line-2', 1, 1, 1],
  ['line-180', 179, 1, 1],
  ['ring-16', 8, 2, 2],
  ['grid-100', 18, 2, 2],
  ['diagonal-grid-100', 9, 3, 3],
  ['torus,4,5', 4, 4, 4],
  ['complete-6', 1, 5, 5],
])('%s has diameter %i, edge connectivity %i and node connectivity %i', (name, ...expected) => {
  const graph = resolveTopology(name, '.');
  expect([diameter(graph), edgeConnectivity(graph), nodeConnectivity(graph)]).toEqual(expected);
});

test('a graph in two parts has no diameter', () => {
  expect(diameter(graphOf('1-2 3-4'))).toBeUndefined();
});

test('cuts smaller than the least degree are found', () => {
  const graph = graphOf('1-2 1-3 1-4 2-3 2-4 3-4 5-6 5-7 5-8 6-7 6-8 7-8 1-5 2-6');
  expect([edgeConnectivity(graph), nodeConnectivity(graph)]).toEqual([2, 2]);
});

test('the longest line allowed does not exhaust the stack', () => {
  expect(bridges(resolveTopology('line-2000', '.'))).toHaveLength(1999);
});

/** Two cliques, partly thinned and loosely joined: small cuts, but beyond those that a depth-first search finds. */
const clustered = fc.integer().map((seed) => {
  const random = seededRandom(seed);
  const order = shuffle(random, range(1, 9));
  const sameSide = ([a, b]) => order.indexOf(a) < 4 === order.indexOf(b) < 4;
  return numberedGraph(
    9,
    complete(9).filter((pair) => random() < (sameSide(pair) ? 0.95 : 0.25)),
  );
});

test.each([
  ['sparse', smallGraphs],
  ['clustered', clustered],
])('agrees with trying every cut of %s graphs', (_, graphs) => {
  const property = fc.property(graphs, (graph) => {
    const sides = subsets(graph.switches).slice(1, -1);
    const crossing = (side) => graph.links.filter(([a, b]) => side.includes(a) !== side.includes(b)).length;
    expect(edgeConnectivity(graph)).toBe(Math.min(...sides.map(crossing)));

    const cuts = [[], ...sides].filter((lost) => parts(without(graph, lost)) > 1);
    expect(nodeConnectivity(graph)).toBe(Math.min(graph.switches.length - 1, ...cuts.map((lost) => lost.length)));

    const splits = (rest) => parts(rest) > parts(graph);
    const indexes = [...graph.links.keys()];
    expect(bridges(graph)).toEqual(
      indexes.filter((link) => splits({ ...graph, links: graph.links.toSpliced(link, 1) })),
    );
    expect(articulationSwitches(graph)).toEqual(graph.switches.filter((name) => splits(without(graph, [name]))));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

import { expect, test } from 'vitest';
import { graphOf } from './sample-graphs.fixture.js';
import { components, distances, shortestPath, shortestPathTree } from './traversal.js';

const graph = graphOf('1-2 2-4 1-5 5-6 6-4 2-1 3-7');

test('distances cover what can be reached, nearest first', () => {
  expect([...distances(graph, 'S1')].join(' ')).toBe('S1,0 S2,1 S5,1 S4,2 S6,2');
  expect(distances(graph, 'S9').size).toBe(0);
});

test("components keep the graph's order", () => {
  expect(components(graph).map((part) => part.join(' '))).toEqual(['S1 S2 S4 S5 S6', 'S3 S7']);
});

test('the tree takes the first of parallel links and leaves out its root', () => {
  expect(Object.fromEntries(shortestPathTree(graph, 'S1'))).toEqual({
    S2: { parent: 'S1', link: 0 },
    S5: { parent: 'S1', link: 2 },
    S4: { parent: 'S2', link: 1 },
    S6: { parent: 'S5', link: 3 },
  });
});

test('a shortest path follows hops, or costs where given', () => {
  expect(shortestPath(graph, 'S1', 'S4')).toEqual({ switches: ['S1', 'S2', 'S4'], links: [0, 1] });
  expect(shortestPath(graph, 'S1', 'S4', (link) => (link === 0 ? Infinity : 1)).links).toEqual([5, 1]);
  expect(shortestPath(graph, 'S1', 'S4', (link) => (link === 1 ? 3 : 1)).links).toEqual([2, 3, 4]);
  expect(shortestPath(graph, 'S1', 'S1')).toEqual({ switches: ['S1'], links: [] });
  expect(shortestPath(graph, 'S1', 'S3')).toBeUndefined();
});

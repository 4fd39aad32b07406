import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveTopology } from './catalogue.js';
import { disjointPaths } from './disjoint-paths.js';
import { graphOf, smallGraphs } from './sample-graphs.fixture.js';
import { shortestPath } from './traversal.js';

const routes = ({ paths }) => paths.map((path) => path.switches.join(' '));

function everyPath(graph, to, switches, links = []) {
  const here = switches.at(-1);
  if (here === to) return [{ switches, links }];
  return graph.links.flatMap((link, index) => {
    const next = link.find((end) => end !== here);
    if (!link.includes(here) || switches.includes(next)) return [];
    return everyPath(graph, to, [...switches, next], [...links, index]);
  });
}

function multisets(items, size) {
  if (size === 0) return [[]];
  return items.flatMap((item, index) => multisets(items.slice(index), size - 1).map((rest) => [item, ...rest]));
}

/** Repeated uses of links, repeated uses of switches, hops: the first that differs decides. */
function bestScore(choices) {
  const repeats = (items) => items.length - new Set(items).size;
  return choices
    .map((paths) => {
      const links = paths.flatMap((path) => path.links);
      return [repeats(links), repeats(paths.flatMap((path) => path.switches.slice(1, -1))), links.length];
    })
    .reduce((best, score) => ((score[0] - best[0] || score[1] - best[1] || score[2] - best[2]) < 0 ? score : best));
}

test('finds the two paths of the trap graph, where the shortest path blocks any second one', () => {
  const trap = graphOf('1-2 2-3 3-4 1-5 5-6 6-3 2-7 7-8 8-4');
  const first = shortestPath(trap, 'S1', 'S4');
  expect(shortestPath(trap, 'S1', 'S4', (link) => (first.links.includes(link) ? Infinity : 1))).toBeUndefined();

  const found = disjointPaths(trap, 'S1', 'S4', 2);
  expect(routes(found)).toEqual(['S1 S2 S7 S8 S4', 'S1 S5 S6 S3 S4']);
  expect(found.disjoint).toBe('switches');
});

test.each([
  ['a ring', '1-2 2-3 3-4 4-5 5-1', 'S2', 2, ['S1 S2', 'S1 S5 S4 S3 S2'], 'switches'],
  ['a ring asked for three', '1-2 2-3 3-1', 'S2', 3, ['S1 S2', 'S1 S3 S2'], 'partly'],
  ['a line', '1-2 2-3', 'S3', 2, ['S1 S2 S3'], 'partly'],
  ['a line asked for one', '1-2 2-3', 'S3', 1, ['S1 S2 S3'], 'switches'],
  ['doubled links', '1-2 2-1 2-3 2-3', 'S3', 2, ['S1 S2 S3', 'S1 S2 S3'], 'links'],
  ['a ring with a spur', '1-2 2-3 3-1 3-4', 'S4', 2, ['S1 S3 S4', 'S1 S2 S3 S4'], 'partly'],
  ['one switch', '1-2', 'S1', 2, ['S1'], 'switches'],
  ['two parts', '1-2 3-4', 'S4', 2, [], 'partly'],
  ['an unknown switch', '1-2', 'S9', 2, [], 'partly'],
])('%s', (_, links, to, count, expected, disjoint) => {
  const found = disjointPaths(graphOf(links), 'S1', to, count);
  expect([routes(found), found.disjoint]).toEqual([expected, disjoint]);
});

test('is as good as the best of all choices of paths', () => {
  const kinds = new Set();
  const property = fc.property(smallGraphs, fc.integer({ min: 1, max: 3 }), (graph, count) => {
    const candidates = everyPath(graph, 'S2', ['S1']);
    fc.pre(candidates.length > 0 && candidates.length <= 24);
    const { paths, disjoint } = disjointPaths(graph, 'S1', 'S2', count);
    for (const path of paths) expect(candidates).toContainEqual(path);
    expect(new Set(paths.map((path) => path.links.join())).size).toBe(paths.length);
    expect(paths).toEqual(paths.toSorted((a, b) => a.links.length - b.links.length));

    const best = bestScore(multisets(candidates, count));
    const withCopies = multisets(paths, count - paths.length).map((copies) => [...paths, ...copies]);
    expect(bestScore(withCopies)).toEqual(best);
    expect(disjoint).toBe(best[0] > 0 ? 'partly' : best[1] > 0 ? 'links' : 'switches');
    kinds.add(disjoint);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(kinds.size).toBe(3);
});

test.each(['cost266-lt', 'random-regular-40', '2-ring-11'])(
  'frames copied along the paths cannot loop in %s',
  (name) => {
    const graph = resolveTopology(name, '.');
    for (const to of graph.switches) {
      for (const count of [2, 3, 5]) {
        const found = disjointPaths(graph, 'S3', to, count);
        let hops = found.paths.flatMap(({ switches }) =>
          switches.slice(1).map((head, index) => [switches[index], head]),
        );
        // Peeling off the hops that no other leads to leaves exactly the cycles, a link used both ways included.
        for (let before = Infinity; hops.length < before; ) {
          before = hops.length;
          hops = hops.filter(([tail]) => hops.some(([, head]) => head === tail));
        }
        expect(hops).toEqual([]);
        expect(disjointPaths({ ...graph }, 'S3', to, count)).toEqual(found);
      }
    }
  },
);

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveTopology } from './catalogue.js';
import { layout } from './layout.js';
import { smallGraphs } from './sample-graphs.fixture.js';

const pairsOf = (items) => items.flatMap((a, index) => items.slice(index + 1).map((b) => [a, b]));
const closest = (points) =>
  Math.min(...pairsOf([...points.values()]).map(([a, b]) => Math.hypot(a.x - b.x, a.y - b.y)));

function crossings(graph, points) {
  const side = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const segments = graph.links.map((link) => link.map((end) => points.get(end)));
  return pairsOf(segments).filter(
    ([[a, b], [c, d]]) => side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0,
  ).length;
}

test.each(['line-180', 'ring-50', 'star-16', 'grid-100', 'binary-tree-63', '1-ring-10', '2-ring-11', 'cost266-bt'])(
  '%s is drawn with room between its switches and no crossing',
  (name) => {
    const graph = resolveTopology(name, '.');
    const points = layout(graph);
    expect(closest(points)).toBeGreaterThan(0.35 / Math.sqrt(graph.switches.length));
    expect(crossings(graph, points)).toBe(0);
  },
);

test('a grid stands upright and reads row by row', () => {
  const cells = [...layout(resolveTopology('grid-9', '.')).values()].map(
    ({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`,
  );
  expect(cells.join(' ')).toBe('0.0,0.0 0.5,0.0 1.0,0.0 0.0,0.5 0.5,0.5 1.0,0.5 0.0,1.0 0.5,1.0 1.0,1.0');
});

test('any graph, connected or not, gets the same distinct places in the unit square every time', () => {
  const property = fc.property(smallGraphs, (graph) => {
    const points = layout(graph);
    expect([...points.keys()]).toEqual(graph.switches);
    expect([...points.values()].flatMap(({ x, y }) => [x, y]).every((value) => value >= 0 && value <= 1)).toBe(true);
    expect(closest(points)).toBeGreaterThan(0.05);
    expect(layout({ ...graph })).toEqual(points);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(layout({ switches: ['S1'], links: [] }).get('S1')).toEqual({ x: 0.5, y: 0.5 });
});

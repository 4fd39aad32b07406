import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveTopology } from '../../topologies/catalogue.js';
import { distances } from '../../topologies/traversal.js';
import { connectedNetworks } from '../network-view.fixture.js';
import { redundantTrees } from './redundant-trees.js';

function pathUp(graph, tree, start) {
  const [switches, links] = [[start], []];
  for (let hop = tree.get(start); hop && links.length <= graph.switches.length; hop = tree.get(hop.parent)) {
    expect(graph.links[hop.link].toSorted()).toEqual([switches.at(-1), hop.parent].sort());
    switches.push(hop.parent);
    links.push(hop.link);
  }
  return { switches, links };
}

function expectMaximallyRedundant(graph, root) {
  const trees = redundantTrees(graph, root);
  for (const start of graph.switches) {
    const [one, other] = trees.map((tree) => pathUp(graph, tree, start));
    expect([one.switches.at(-1), other.switches.at(-1)]).toEqual([root, root]);
    const reachableOver = (links) => distances({ ...graph, links }, start).has(root);
    for (const shared of one.links.filter((link) => other.links.includes(link))) {
      expect(reachableOver(graph.links.filter((_, link) => link !== shared))).toBe(false);
    }
    for (const shared of one.switches.slice(1, -1).filter((name) => other.switches.includes(name))) {
      expect(reachableOver(graph.links.filter((ends) => !ends.includes(shared)))).toBe(false);
    }
  }
}

test('the two paths from a switch share only what every path must cross', () => {
  fc.assert(
    fc.property(connectedNetworks, ({ graph, controllersAt }) => expectMaximallyRedundant(graph, controllersAt[0])),
    { seed: 1999, numRuns: 1000 },
  );
});

test.each(['cost266-lt', 'grid-25', '2-ring-11', 'binary-tree-15'])('that holds for every root of %s', (name) => {
  const graph = resolveTopology(name, '.');
  for (const root of graph.switches) expectMaximallyRedundant(graph, root);
});

test('switches that cannot reach the root are in neither tree', () => {
  const graph = {
    switches: ['S1', 'S2', 'S3', 'S4'],
    links: [
      ['S1', 'S2'],
      ['S3', 'S4'],
      ['S3', 'S4'],
    ],
  };
  expect(redundantTrees(graph, 'S1').map((tree) => [...tree.keys()])).toEqual([['S2'], ['S2']]);
});

import { expect, test } from 'vitest';
import { domainTree } from './domain-tree.js';

test.each([
  [1, ['S2-S3', 'S4-S5', 'S6-S7', 'S8-S9']],
  [2, ['S2-S3', 'S2-S5', 'S4-S7', 'S4-S9']],
  [3, ['S2-S3', 'S2-S5', 'S2-S7', 'S4-S9']],
])('five domains of two switches with fan-out %i', (fanout, borders) => {
  const { topology, domains } = domainTree({ count: 5, fanout, size: 2 });
  const inner = ['S1-S2', 'S3-S4', 'S5-S6', 'S7-S8', 'S9-S10'];
  expect(domains.map((switches) => switches.join('-'))).toEqual(inner);
  expect(topology.links.map((ends) => ends.join('-'))).toEqual([...inner, ...borders]);
  expect(topology.labels).toEqual({ [borders[3].split('-')[0]]: 'parent', S9: 'newest' });
});

import { expect, test } from 'vitest';
import { seededRandom } from '../../../topologies/random.js';
import { Wiring } from '../../testbed/wiring.js';
import { drawnFault } from './campaigns.js';
import { targetOf } from './event-results.js';

/** A triangle with a tail at c. */
const GRAPH = { switches: [...'abcd'], links: ['ab', 'bc', 'ca', 'cd'].map((ends) => [...ends]) };
const draws = (wiring, kind) => Array.from({ length: 40 }, (_, seed) => drawnFault(wiring, kind, seededRandom(seed)));
const victims = (kind) => new Set(draws(Wiring.of(GRAPH, ['a']), kind).map(targetOf));

test("a random fault hits anything but a bridge, a cut switch and a controller's switch", () => {
  expect(victims('link-silent')).toEqual(new Set(['a-b', 'b-c', 'c-a']));
  expect(victims('switch-down')).toEqual(new Set(['b', 'd']));
});

test('there is none once only a tree is left', () => {
  const tree = Wiring.of(GRAPH, ['a']).after([{ kind: 'link-down', link: ['a', 'b'] }]);
  expect(new Set(draws(tree, 'link-down'))).toEqual(new Set([undefined]));
});

test('a seed picks the same victim out of band', () => {
  const outOfBand = Wiring.of(GRAPH, ['a'], [], undefined, [], { delayMs: 0 });
  expect(draws(outOfBand, 'switch-down')).toEqual(draws(Wiring.of(GRAPH, ['a']), 'switch-down'));
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Port } from '../../../protocols/openflow/rule.js';
import { NOBODY_MAC } from '../../../protocols/peering-ids.js';
import { walk } from '../../../schemes/packet-walker.js';
import { range } from '../../../topologies/generators.js';
import { seededRandom } from '../../../topologies/random.js';
import { SILENT_ROUNDS_TO_FAIL } from './border-port.js';
import { channelPacket, Domains, domainOf, hostPort } from './domains.fixture.js';

const COUNT = 5;
const IDS = range(0, COUNT - 1);
const PAIRS = IDS.flatMap((from) => IDS.filter((to) => to !== from).map((to) => [from, to]));

const border = fc
  .tuple(fc.constantFrom(...PAIRS), fc.integer({ min: 1, max: 9 }))
  .map(([ends, cost]) => [...ends, cost]);
const meshes = fc.record({
  borders: fc.array(border, { minLength: 4, maxLength: 8 }),
  metric: fc.constantFrom('hops', 'latency', 'bandwidth'),
  seed: fc.nat(),
});
const forAllMeshes = (numRuns, check) => fc.assert(fc.property(meshes, check), { numRuns, seed: 8 });

/** By trying every path. */
function bestCost(links, metric, from, to) {
  const costs = (at, seen) =>
    at === to
      ? [[]]
      : links.flatMap(({ a, b, cost, state }) => {
          const ends = [domainOf(a), domainOf(b)];
          const next = ends.find((end) => end !== at);
          if (state !== 'up' || !ends.includes(at) || seen.includes(next)) return [];
          return costs(next, [...seen, next]).map((rest) => [cost, ...rest]);
        });
  const paths = costs(from, [from]);
  if (paths.length === 0) return undefined;
  if (metric === 'bandwidth') return Math.max(...paths.map((path) => Math.min(...path)));
  return Math.min(...paths.map((path) => path.reduce((sum, cost) => sum + (metric === 'hops' ? 1 : cost), 0)));
}

function expectBestChannels(domains, metric) {
  const network = domains.network();
  for (const [from, to] of PAIRS) {
    const cost = bestCost(domains.links, metric, from, to);
    expect(domains.route(from, to)?.cost).toBe(cost);
    const reached = domains.follow(network, from, to).deliveries.map((at) => [domainOf(at), at.port]);
    expect(reached).toEqual(cost === undefined ? [] : [[to, Port.controller]]);
  }
}

describe('on random meshes, with frames in any order', () => {
  test('every pair gets a channel of the best cost, also after each border link fails and returns', () => {
    forAllMeshes(12, ({ borders, metric, seed }) => {
      const random = seededRandom(seed);
      const domains = new Domains(COUNT, borders, { metric }).settle(random);
      expectBestChannels(domains, metric);
      for (const state of ['down', 'up']) {
        for (const link of borders.keys()) {
          domains.set(link, state);
          expectBestChannels(domains.settle(random), metric);
        }
      }
    });
  });

  test('no message loops or reaches the wrong controller at any moment of a failover', () => {
    forAllMeshes(8, ({ borders, metric, seed }) => {
      const random = seededRandom(seed);
      const domains = new Domains(COUNT, borders, { metric }).settle(random);
      domains.set(0, 'down');
      domains.set(1, 'down');
      domains.settle(random, () => {
        const network = domains.network();
        for (const [from, to] of PAIRS) {
          const { loops, deliveries } = domains.follow(network, from, to);
          expect([loops, deliveries.filter((at) => domainOf(at) !== to)]).toEqual([false, []]);
        }
      });
    });
  });

  test('merged rules forward exactly like unmerged ones, and only from the ports on the path', () => {
    forAllMeshes(8, ({ borders, metric, seed }) => {
      const [domains, plain] = [true, false].map((mergeRules) =>
        new Domains(COUNT, borders, { metric, mergeRules }).settle(seededRandom(seed)),
      );
      const [merged, unmerged] = [domains.network(), plain.network()];
      const ports = [...merged.links.flatMap(({ a, b }) => [a, b]), ...merged.edgePorts];
      for (const [from, to] of PAIRS) {
        const accepting = ports.filter(({ switch: id, port }) => {
          const start = { switch: id, inPort: port };
          const walked = walk(merged, start, channelPacket(from, to));
          expect(walked).toEqual(walk(unmerged, start, channelPacket(from, to)));
          return walked.transmissions + walked.deliveries.length > 0;
        });
        const { transmissions = -1 } = domains.follow(merged, from, to);
        expect(accepting).toHaveLength(transmissions + 1);
        expect(accepting.filter(({ port }) => port === hostPort(0).port)).toEqual([]);
      }
    });
  });
});

const line = (count) => range(1, count - 1).map((id) => [id - 1, id]);

test('a domain in a line takes two rules a switch to cross, and an address without a bit matches none', () => {
  const domains = new Domains(10, line(10)).settle(seededRandom(1));
  const network = domains.network();
  expect(domains.follow(network, 0, 9).deliveries.map(domainOf)).toEqual([9]);
  expect(domains.follow(network, 9, 0).deliveries.map(domainOf)).toEqual([0]);
  const { rules, unmergedRules, crossings } = domains.members[4].log.findLast(({ event }) => event === 'channel-rules');
  const switches = crossings[0].exits.length;
  expect({ rules, unmergedRules }).toEqual({ rules: 2 * switches + 2, unmergedRules: 2 * switches * 4 * 5 + 9 });

  const start = { switch: domains.links[3].b.switch, inPort: domains.links[3].b.port };
  const honest = channelPacket(2, 8);
  expect(walk(network, start, honest).deliveries).toHaveLength(1);
  for (const field of ['ethSrc', 'ethDst']) {
    expect(walk(network, start, { ...honest, [field]: NOBODY_MAC })).toMatchObject({
      deliveries: [],
      transmissions: 0,
    });
  }
});

test.each([1, 2, 3])(
  'Figure 2: a domain that joins a tree of fan-out %i causes four messages for each other',
  (fanout) => {
    for (const count of [2, 5, 9]) {
      const borders = range(1, count - 1).map((id) => [Math.floor((id - 1) / fanout), id]);
      const domains = new Domains(count, borders).settle();
      domains.set(count - 2, 'down');
      const before = domains.settle().events('peering-sent').length;
      domains.set(count - 2, 'up');
      expect(domains.settle(seededRandom(count)).events('peering-sent').length - before).toBe(4 * (count - 1));
    }
  },
);

test('a silent border link is given up after its keepalives, and taken back when it answers a hello', () => {
  const domains = new Domains(3, [...line(3), [0, 2]]).settle();
  domains.rounds(2 * SILENT_ROUNDS_TO_FAIL);
  expect(domains.events('border-down')).toEqual([]);
  domains.set(2, 'silent');
  domains.rounds(SILENT_ROUNDS_TO_FAIL - 1);
  expect(domains.route(0, 2).via).toEqual([]);
  domains.rounds(1);
  expect(domains.route(0, 2).via).toEqual(['D1']);
  domains.set(2, 'up');
  domains.rounds(4);
  expect(domains.route(0, 2).via).toEqual([]);
});

test('a withdrawal that is lost shows as a gap, and the link starts over', () => {
  const domains = new Domains(3, line(3)).settle();
  domains.set(0, 'silent');
  domains.set(1, 'down');
  domains.set(0, 'up');
  expect(domains.settle().route(0, 2)).not.toBeNull();
  domains.rounds(1);
  expect([domains.route(0, 1)?.cost, domains.route(0, 2)]).toEqual([1, null]);
});

test('a domain that loses its last peering point greets on all its other ports', () => {
  const domains = new Domains(2, line(2)).settle();
  domains.sent.length = 0;
  domains.set(0, 'down');
  expect(domains.sent.map(({ from }) => from)).toEqual(expect.arrayContaining([hostPort(0, 0), hostPort(0, 1)]));
});

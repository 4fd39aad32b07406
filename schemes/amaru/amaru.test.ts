import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { resolveScenario, SourceDocument } from '../../orchestrator/scenario/load.js';
import { drawNetwork } from '../../orchestrator/soak/networks.js';
import { seededRandom } from '../../topologies/random.js';
import { components } from '../../topologies/traversal.js';
import { Cookie, simulate } from '../index.js';
import agent from './agent.js';
import { amaru } from './amaru.js';
import { chooseWays, macOf, prefixOf } from './labels.js';
import { decodeOffer, decodeReport } from './messages.js';
import { labelsIn, routesOf } from './routes.js';

async function booted(topology, options = {}) {
  const network = await simulate(amaru, agent, topology, { options });
  await network.pass(200);
  expect(network.problems()).toEqual([]);
  return network;
}

const labelOf = (network, number) => labelsIn(network.view()).get(`02:00:00:00:00:0${number}`);

describe('labels', () => {
  const way = (label, port = 1) => ({ label, port });
  const choose = (held, offered, labels = 8) =>
    chooseWays(held, offered, { labels, sharedFields: 3 }).map(({ label }) => label);

  test('travel as MAC addresses', () => {
    expect([macOf('/'), macOf('/01/110/1/')]).toEqual(['0a:00:00:00:00:00', '0a:74:00:00:00:00']);
    expect(prefixOf('/01/110/1/')).toBe('0a:74:00:00:00:00/ff:fc:00:00:00:00');
  });

  test('one that begins with a held label, or shares its first three fields with one, is dropped', () => {
    const offered = ['/01/', '/01/10/11/', '/10/01/01/01/', '/10/01/01/10/11/', '/10/01/10/01/'].map((each) =>
      way(each),
    );
    expect(choose([], offered)).toEqual(['/01/', '/10/01/01/01/', '/10/01/10/01/']);
    expect(choose([], offered, 2)).toEqual(['/01/', '/10/01/01/01/']);
  });

  test('a held one stays ahead of a shorter one, until it is withdrawn', () => {
    const [long, short] = [way('/10/01/'), way('/01/', 2)];
    expect(choose([long], [short, long])).toEqual([long.label, short.label]);
    expect(choose([long, short], [short])).toEqual([short.label]);
  });

  test('a datagram that is no message is ignored', () => {
    for (const text of ['', 'hello', '10.10.0.1 /2/', `10.10.0.1 /${'1'.repeat(41)}/`, '02:00:00:00:00:01 x /'])
      expect([decodeOffer(Buffer.from(text)), decodeReport(Buffer.from(text))]).toEqual([undefined, undefined]);
  });
});

test('on a ring, a switch holds a label for each way round, and three rules for each', async () => {
  const network = await booted('ring-5');
  expect([1, 2, 3].map((number) => labelOf(network, number))).toEqual(['/', '/01/', '/01/10/']);
  expect(network.tablesOf('S3').rules.filter(({ cookie }) => cookie === Cookie.agent)).toHaveLength(2 * 3 + 2);
  expect(
    routesOf(network.view())
      .map(({ paths }) => paths[0].length)
      .sort(),
  ).toEqual([0, 1, 1, 2, 2]);

  network.setLink(['S1', 'S2'], 'down');
  await network.pass(10);
  expect(network.problems()).toEqual([]);
  expect([2, 3].map((number) => labelOf(network, number))).toEqual(['/10/01/01/01/', '/10/01/01/']);
});

test('one withdrawal ends all labels over the broken link, so no switch tries one of them first', async () => {
  const network = await booted('cost266-bt');
  network.setLink(['S1', 'S7'], 'down');
  const known = network.log.length;
  await network.pass(30);
  const changed = network.log.slice(known).map((line) => /S\d+/.exec(line)[0]);
  expect(changed.length).toBeGreaterThan(5);
  expect(changed).toEqual([...new Set(changed)]);
  expect(network.problems()).toEqual([]);
});

test('the labels over a silent link lapse', async () => {
  const network = await booted('ring-4', { refreshMs: 100 });
  network.setLink(['S1', 'S2'], 'silent');
  await network.pass(200);
  expect(network.problems()).toContain('S2: its ARP request is lost');
  await network.pass(200);
  expect(network.problems()).toEqual([]);
});

test('a grid recovers from each link in turn, before any repeat', async () => {
  const network = await booted('grid-9', { refreshMs: 60_000 });
  for (const link of network.links) {
    network.setLink(link, 'down');
    await network.pass(30);
    expect(network.problems(), `without ${link}`).toEqual([]);
    network.setLink(link, 'up');
    await network.pass(120);
  }
});

test('whichever links are down, just the switches that are cut off lose their way', () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.array(fc.nat(), { minLength: 3, maxLength: 8 }),
      fc.constantFrom(1, 8),
      async (seed, picks, labels) => {
        const graph = drawNetwork(seededRandom(seed), 10);
        const network = await booted(graph, { labels });
        const down = new Set();
        for (const link of picks.map((pick) => graph.links[pick % graph.links.length])) {
          if (!down.delete(link)) down.add(link);
          network.setLink(link, down.has(link) ? 'down' : 'up');
          await network.pass(150);
          const parts = components({ ...graph, links: graph.links.filter((each) => !down.has(each)) });
          const cutOff = parts.filter((part) => !part.includes(graph.switches[0])).flat();
          expect(
            network
              .problems()
              .map((problem) => problem.split(':')[0])
              .sort(),
          ).toEqual(cutOff.sort());
        }
      },
    ),
    { numRuns: 15, seed: 1 },
  ));

describe('a network whose labels would not fit is refused', () => {
  const load = (keys) => () =>
    resolveScenario(new SourceDocument('a.yaml', JSON.stringify({ scheme: 'amaru', controllers: ['S1'], ...keys })));

  test('at the very size at which it would fail', async () => {
    expect(load({ topology: 'line-21' })).not.toThrow();
    await booted('line-21');
    expect(load({ topology: 'line-22' })).toThrow(/attach the controller nearer to the middle.* 42 bits/);
    const tooLong = await simulate(amaru, agent, 'line-22');
    await tooLong.pass(200);
    expect(tooLong.problems()).toEqual([expect.stringMatching(/^S22: it has no address/)]);
  });

  test("also where hosts' ports make the fields wider", () => {
    expect(load({ topology: 'line-21', hosts: ['S5'] })).not.toThrow();
    expect(load({ topology: 'line-21', hosts: ['S5', 'S5'] })).toThrow('41 bits');
  });

  test('also where only an event makes it so', () => {
    expect(load({ topology: 'ring-24' })).not.toThrow();
    expect(load({ topology: 'ring-24', events: [{ 'link-down': ['S12', 'S13'] }] })).not.toThrow();
    for (const event of [{ 'link-down': ['S1', 'S2'] }, { campaign: 'every-link' }])
      expect(load({ topology: 'ring-24', events: [event] })).toThrow(/cannot do without S1-S2: .* 46 bits/);
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Port } from '../../../protocols/openflow/rule.js';
import { hhc } from '../../../schemes/hhc/hhc.js';
import { connectedNetworks, networkOf, viewOf } from '../../../schemes/network-view.fixture.js';
import { graphOf } from '../../../schemes/network-view.js';
import { walk } from '../../../schemes/packet-walker.js';
import { Cookie } from '../../../schemes/plan.js';
import { without, writesBetween } from '../../../schemes/recovery/update.fixture.js';
import { builtInTopology } from '../../../topologies/built-ins.js';
import { distances } from '../../../topologies/traversal.js';
import { DataPaths } from './data-paths.js';
import { matchOf } from './flow.js';

const HOST_PORT = 50;
const boot = (mac) => hhc.boot(mac, {}).rules;

/** Hosts on up to four switches of a view, with `perPair` flows from each to each. */
function hostsOn(view, recovery, mode = recovery, perPair = 1) {
  const all = view.switches.slice(-4).map(({ id }, index) => ({
    ip: `10.20.0.${index + 1}`,
    mac: `02:d0:00:00:00:0${index + 1}`,
    at: { switch: id, port: HOST_PORT },
  }));
  const hosts = new Map(all.map((host) => [host.ip, host]));
  const flows = all.flatMap(({ ip: source }) =>
    all.flatMap(({ ip: destination }) =>
      Array.from({ length: source === destination ? 0 : perPair }, (_, n) => ({
        source,
        destination,
        protocol: 17,
        port: n,
      })),
    ),
  );
  const paths = new DataPaths(['10.20.0.0/16'], recovery);
  for (const flow of flows) paths.add(flow);
  const planOf = (seen) => {
    const plan = hhc.plan(seen, { options: {}, resilience: { mode, k: 1 } });
    paths.plan(seen, hosts, plan);
    return plan;
  };
  const send = (tables, flow, failed, falseAlarms?) => {
    const [from, to] = [hosts.get(flow.source), hosts.get(flow.destination)];
    const network = { tables, links: view.links, edgePorts: all.map(({ at }) => at), failed, falseAlarms };
    const packet = { ...matchOf(flow), ethSrc: from.mac, ethDst: to.mac };
    const intact = [{ ...to.at, packet }];
    return { ...walk(network, { switch: from.at.switch, inPort: HOST_PORT }, packet), intact };
  };
  /** Every flow whose hosts stay connected is delivered once, unchanged, and nowhere else. */
  const expectDelivery = (tables, link?) => {
    const graph = graphOf(link === undefined ? view : without(view, link));
    for (const flow of flows) {
      const connected = distances(graph, hosts.get(flow.source).at.switch).has(hosts.get(flow.destination).at.switch);
      const { deliveries, loops, intact } = send(tables, flow, { links: [link] });
      expect({ deliveries, loops }).toEqual({ deliveries: connected ? intact : [], loops: false });
    }
  };
  return { flows, planOf, send, expectDelivery, tablesOf: (plan) => networkOf(view, plan, boot).tables };
}

const always = (numRuns, check) =>
  fc.assert(
    fc.property(connectedNetworks, ({ graph, controllersAt }) => check(viewOf(graph, controllersAt.slice(0, 1)))),
    { numRuns, seed: 2016 },
  );

describe.each(['protection', 'restoration'])('with control paths under %s', (mode) => {
  test('protected flows survive every link failure, before the leader acts and while it does', () => {
    always(8, (view) => {
      const { planOf, tablesOf, expectDelivery } = hostsOn(view, 'protection', mode);
      const whole = planOf(view);
      expectDelivery(tablesOf(whole));
      for (const link of view.links.keys()) {
        expectDelivery(tablesOf(whole), link);
        if (link > 2) continue;
        for (const { afterwards } of writesBetween(whole, planOf(without(view, link)), boot))
          expectDelivery(afterwards, link);
      }
    });
  });

  test('a false alarm moves a protected flow to its backup path, and makes no copy of it', () => {
    always(8, (view) => {
      const { flows, planOf, tablesOf, send } = hostsOn(view, 'protection', mode);
      const tables = tablesOf(planOf(view));
      for (const { a, b } of view.links) {
        for (const flow of flows) {
          const { deliveries, intact } = send(tables, flow, {}, [a, b]);
          expect(deliveries).toEqual(intact);
        }
      }
    });
  });

  test('flows are restored after every link failure, and move back without loss', () => {
    always(12, (view) => {
      const { planOf, tablesOf, expectDelivery } = hostsOn(view, 'restoration', mode);
      const whole = planOf(view);
      for (const link of view.links.keys()) {
        const broken = without(view, link);
        const restored = planOf(broken);
        expectDelivery(tablesOf(restored), link);
        if (link > 2 || distances(graphOf(broken), view.switches[0].id).size < view.switches.length) continue;
        for (const { afterwards } of writesBetween(restored, whole, boot)) expectDelivery(afterwards);
      }
    });
  });
});

const ring = viewOf(builtInTopology('ring-6'), ['S1']);

test('data is restored after all control traffic', () => {
  const rules = [...hostsOn(ring, 'restoration').planOf(ring).switches.values()].flatMap(({ rules }) => rules);
  const stepsOf = (isData) =>
    rules.filter(({ cookie }) => (cookie === Cookie.data) === isData).map(({ step = 0 }) => step);
  expect(Math.min(...stepsOf(true))).toBeGreaterThan(Math.max(...stepsOf(false)));
});

test('what a failure changes does not grow with the number of protected flows', () => {
  const changes = (recovery, perPair) => {
    const { planOf } = hostsOn(ring, recovery, recovery, perPair);
    const before = planOf(ring);
    const rulesOf = (plan) => [...plan.switches.values()].flatMap(({ rules }) => rules);
    const held = new Set(rulesOf(before));
    return rulesOf(planOf(without(ring, 3))).filter((rule) => !held.has(rule)).length;
  };
  expect(changes('protection', 20)).toBe(changes('protection', 1));
  expect(changes('restoration', 20)).toBeGreaterThan(changes('restoration', 1));
});

test('an unknown flow goes to the controller from its first switch', () => {
  const { flows, planOf, tablesOf, send } = hostsOn(ring, 'protection');
  const { deliveries } = send(tablesOf(planOf(ring)), { ...flows[0], port: 80 });
  expect(deliveries).toMatchObject([{ switch: ring.switches[2].id, port: Port.controller }]);
});

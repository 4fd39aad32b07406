import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Port } from '../../protocols/openflow/rule.js';
import { formatRule, ruleKey } from '../../protocols/openflow/text.js';
import { resolveTopology } from '../../topologies/catalogue.js';
import { distances } from '../../topologies/traversal.js';
import { connectedNetworks, networkOf, viewOf } from '../network-view.fixture.js';
import { graphOf } from '../network-view.js';
import { walk } from '../packet-walker.js';
import { Cookie } from '../plan.js';
import { Traffic } from '../rules/traffic-classes.js';
import { bootRules } from './boot-rules.js';
import { hhc } from './hhc.js';

const MAC = '02:00:00:00:00:01';
const SEEDED = { seed: 2020, numRuns: 30 };
const planOf = (view, k = 1) => hhc.plan(view, { options: {}, resilience: { mode: 'replication', k } });
const named = (name, controllers) => viewOf(resolveTopology(name, '.'), controllers);

/** Every flow that the plan must carry: OpenFlow and SSH both ways for each switch, and Raft between controllers. */
function flowsOf(view) {
  const ends = (node) => ({ ip: node.ip, at: node.attachment ?? { switch: node.id, port: Port.local } });
  const flow = (from, to, traffic) => ({ from, to, packet: { ...traffic, ipSrc: from.ip, ipDst: to.ip, ttl: 255 } });
  return view.controllers
    .map(ends)
    .flatMap((controller) => [
      ...view.switches
        .map(ends)
        .flatMap((node) => [
          flow(node, controller, Traffic.openflowToController),
          flow(node, controller, Traffic.sshFromSwitch),
          flow(controller, node, Traffic.openflowToSwitch),
          flow(controller, node, Traffic.sshToSwitch),
        ]),
      ...view.controllers
        .map(ends)
        .flatMap((peer) => (peer.ip === controller.ip ? [] : flow(controller, peer, Traffic.raftRequest))),
    ]);
}

function follow(network, { from, to, packet }) {
  const { deliveries, loops } = walk(network, { switch: from.at.switch, inPort: from.at.port }, packet);
  return { loops, copies: deliveries.filter((end) => end.switch === to.at.switch && end.port === to.at.port).length };
}

function stillConnected(view, { links = [], switches = [] }, { from, to }) {
  const left = view.links.filter(
    ({ a, b }, index) => !links.includes(index) && ![a, b].some((end) => switches.includes(end.switch)),
  );
  return (
    !switches.includes(from.at.switch) && distances(graphOf({ ...view, links: left }), from.at.switch).has(to.at.switch)
  );
}

describe('Sakic, Table 3', () => {
  test('has 13 rules, and none holds an IP address', () => {
    expect(bootRules(MAC)).toHaveLength(13);
    expect(
      bootRules(MAC)
        .map((rule) => formatRule(rule))
        .join(),
    ).not.toMatch(/\d+\.\d+\.\d+\.\d+/);
  });

  test("meters every rule that forwards other nodes' frames", () => {
    const relays = bootRules(MAC).filter(
      ({ match, actions }) => match.inPort !== Port.local && actions[0].port !== Port.local,
    );
    const meters = hhc.boot(MAC, {}).meters.map(({ id }) => id);
    expect(relays.map(({ meter }) => meters.includes(meter))).toEqual([true, true, true, true]);
  });

  test("a pause refills each meter for a whole frame, in Open vSwitch's whole milliseconds", () => {
    for (const { packetsPerSecond, burst } of hhc.boot(MAC, {}).meters) {
      expect(Math.floor((1000 * burst) / packetsPerSecond) * packetsPerSecond).toBeGreaterThanOrEqual(1000);
    }
  });

  test("sends a switch's own Discover one hop and no farther", () => {
    const view = named('ring-4', ['S1']);
    const unconfigured = networkOf(view, planOf({ ...view, switches: [], links: [], controllers: [] }), bootRules);
    const discover = (id) =>
      walk(unconfigured, { switch: id, inPort: Port.local }, { ...Traffic.dhcpFromClient, ethSrc: id });
    expect(discover(view.switches[0].id)).toMatchObject({
      transmissions: 2,
      deliveries: [view.controllers[0].attachment],
    });
    expect(discover(view.switches[1].id)).toMatchObject({ transmissions: 2, deliveries: [] });
  });
});

describe('Sakic, Table 4', () => {
  test('has seven rules a tree port, two for discovery, and one an inactive port', () => {
    const line = named('line-3', ['S1']);
    const view = { ...line, switches: line.switches.map((node) => ({ ...node, ports: [...node.ports, 9] })) };
    const cookies = planOf(view)
      .of(view.switches[1].id)
      .rules.map(({ cookie }) => cookie);
    const count = (cookie) => cookies.filter((other) => other === cookie).length;
    expect([Cookie.tree, Cookie.discovery, Cookie.inactivePort].map(count)).toEqual([14, 2, 1]);
  });

  test("carries an admitted switch's DHCP to every controller once, and the answer back", () => {
    fc.assert(
      fc.property(connectedNetworks, ({ graph, controllersAt }) => {
        const known = viewOf(graph, controllersAt);
        const through = { switch: known.switches.at(-1).id, port: 99 };
        const newcomer = '02:00:00:00:00:99';
        const view = { ...known, admissions: [{ switch: newcomer, through }] };
        const base = networkOf(view, planOf(view), bootRules);
        const network = { ...base, edgePorts: [...base.edgePorts, through] };
        const request = walk(network, { ...through, inPort: 99 }, { ...Traffic.dhcpFromClient, ethSrc: newcomer });
        expect(request.loops).toBe(false);
        expect(request.deliveries).toHaveLength(controllersAt.length);
        const { attachment } = view.controllers[0];
        const offer = walk(
          network,
          { ...attachment, inPort: attachment.port },
          { ...Traffic.dhcpFromServer, ethDst: newcomer },
        );
        expect(offer.deliveries.filter(({ port }) => port === 99)).toHaveLength(1);
      }),
      SEEDED,
    );
  });
});

describe('Sakic, section 4.5', () => {
  test('delivers every control flow under every single failure that leaves its ends connected', () => {
    fc.assert(
      fc.property(connectedNetworks, ({ graph, controllersAt }) => {
        const whole = viewOf(graph, controllersAt);
        // The last link is one that failed earlier, unless the graph needs it.
        const spare =
          graph.links.length >= graph.switches.length && whole.tree.every((link) => link < graph.links.length - 1);
        const view = spare ? { ...whole, links: whole.links.slice(0, -1), formerLinks: whole.links.slice(-1) } : whole;
        const network = networkOf(view, planOf(view), bootRules);
        const failures = [
          {},
          ...view.links.map((_, index) => ({ links: [index] })),
          ...view.switches.map(({ id }) => ({ switches: [id] })),
        ];
        const broken = failures.flatMap((failed) =>
          flowsOf(view).filter((flow) => {
            const { loops, copies } = follow({ ...network, failed }, flow);
            return loops || (copies === 0 && stillConnected(view, failed, flow));
          }),
        );
        expect(broken).toEqual([]);
      }),
      SEEDED,
    );
  });

  test('with k = 2, survives any two links of a 3-connected graph', () => {
    const view = named('complete-4', ['S1', 'S2', 'S3']);
    const network = networkOf(view, planOf(view, 2), bootRules);
    const pairs = view.links.flatMap((_, one) => view.links.slice(0, one).map((_, other) => ({ links: [one, other] })));
    expect(
      pairs.flatMap((failed) => flowsOf(view).filter((flow) => follow({ ...network, failed }, flow).copies === 0)),
    ).toEqual([]);
  });

  test('loses nothing and loops nothing after any step of planning around a failed link', () => {
    fc.assert(
      fc.property(connectedNetworks, fc.nat(), ({ graph, controllersAt }, pick) => {
        const before = viewOf(graph, controllersAt);
        const failed = { links: [pick % graph.links.length] };
        const links = before.links.filter((_, index) => index !== failed.links[0]);
        const after = { ...before, links, tree: [], formerLinks: [before.links[failed.links[0]]] };
        const [old, next] = [planOf({ ...before, tree: [] }), planOf(after)];
        for (let step = 0; step <= graph.switches.length; step++) {
          const mixed = (id) => [...old.of(id).rules, ...next.of(id).rules.filter((rule) => (rule.step ?? 0) <= step)];
          const rules = (id) => [...new Map(mixed(id).map((rule) => [ruleKey(rule), rule])).values()];
          const network = {
            ...networkOf(before, { of: (id) => ({ ...old.of(id), rules: rules(id) }) }, bootRules),
            failed,
          };
          const harmed = flowsOf(before).filter((flow) => {
            const { loops, copies } = follow(network, flow);
            return stillConnected(before, failed, flow) && (loops || copies === 0);
          });
          expect(harmed).toEqual([]);
        }
      }),
      SEEDED,
    );
  });

  test('keeps the paths that a failure spares, and is ready for the next failure', () => {
    const before = named('complete-5', ['S1', 'S2', 'S3']);
    const after = { ...before, links: before.links.slice(1), tree: [], formerLinks: [before.links[0]] };
    const routes = planOf(after, 2).routes;
    planOf(before, 2).routes.forEach(({ paths }, position) => {
      const spared = paths.filter((path) => !path.includes(0)).map((path) => path.map((link) => link - 1));
      expect(routes[position]).toMatchObject({ paths: expect.arrayContaining(spared), disjoint: 'switches' });
    });
  });

  test('does not double the copies at each switch of a chain of parallel links', () => {
    const switches = ['S1', 'S2', 'S3', 'S4', 'S5', 'S6'];
    const links = switches.slice(1).flatMap((name, index) => [
      [switches[index], name],
      [switches[index], name],
    ]);
    const view = viewOf({ switches, links }, ['S1']);
    const fromFarEnd = flowsOf(view).findLast(({ packet }) => packet.tcpSrc === 22);
    expect(follow(networkOf(view, planOf(view), bootRules), fromFarEnd).copies).toBe(2);
  });
});

describe('Sakic, section 6.1', () => {
  test('keeps every table within the bound, with no rule twice', () => {
    fc.assert(
      fc.property(connectedNetworks, ({ graph, controllersAt }) => {
        const view = viewOf(graph, controllersAt);
        const plan = planOf(view);
        for (const [id, bound] of hhc.tableBounds(view, plan)) {
          const keys = plan.of(id).rules.map((rule) => ruleKey(rule));
          expect(new Set(keys).size).toBe(keys.length);
          expect(13 + keys.length).toBeLessThanOrEqual(bound);
        }
      }),
      SEEDED,
    );
  });

  test("gives a ring's switch exactly the formula's entries", () => {
    // It relays for every switch but itself and the controller's own.
    const view = named('ring-16', ['S1', 'S6', 'S11']);
    expect(13 + planOf(view).of(view.switches[2].id).rules.length).toBe(13 + 3 * 4 + (5 + 3 * 3) + 2 * 7 + 3 * 14 * 6);
  });
});

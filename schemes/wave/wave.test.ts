import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ruleKey } from '../../protocols/openflow/text.js';
import {
  BROADCAST_MAC,
  distances,
  formatRule,
  graphOf,
  networkOf,
  output,
  Port,
  PROBE_IP,
  Traffic,
  viewOf,
  walk,
} from '../index.js';
import { connectedNetworks } from '../network-view.fixture.js';
import { Stage } from './boot-plane.js';
import { bootRules } from './boot-rules.js';
import { BEACON_PORT, Leg, Step, Table, TREE_VLAN } from './pipeline.js';
import { wave } from './wave.js';

const options = wave.options.parse({});
const planOf = (view, k = 1) => wave.plan(view, { options, resilience: { mode: 'replication', k } });

/** The walker knows no extensions. Frames go to the trees alone, and the boot plane and beacons end at CONTROLLER. */
const factory = (mac) => [
  ...bootRules(mac, options)
    .filter(({ table }) => table === Table.classify || table === Table.local)
    .map((rule) => ({ ...rule, actions: rule.actions.filter(({ kind }) => kind !== 'extension') })),
  { table: Table.ingress, priority: 0, match: {}, actions: [], gotoTable: Table.ontoTrees },
  ...[Table.beacon, Table.ontoBootPlane].map((table) => ({
    table,
    priority: 0,
    match: {},
    actions: [output(Port.controller)],
  })),
];

function pairsOf(view) {
  const controllers = view.controllers.map(({ mac, ip, attachment }) => ({ mac, ip, ...attachment }));
  const switches = view.switches.map(({ id, ip }) => ({ mac: id, ip, switch: id, port: Port.local }));
  return controllers.flatMap((one) => [
    ...switches.flatMap((other) => [
      [one, other],
      [other, one],
    ]),
    ...controllers.filter((other) => other !== one).map((other) => [one, other]),
  ]);
}

function arrives(network, from, to) {
  const packet = { ...Traffic.tcp, ethDst: to.mac, ipDst: to.ip };
  const { deliveries, loops } = walk(network, { switch: from.switch, inPort: from.port }, packet);
  expect(loops).toBe(false);
  for (const delivery of deliveries) expect(delivery).toEqual({ switch: to.switch, port: to.port, packet });
  return deliveries.length > 0;
}

const singleFailures = (view) => [
  ...view.links.map((_, index) => ({ links: [index], switches: [] })),
  ...view.switches.map(({ id }) => ({ links: [], switches: [id] })),
];

function without(view, failed) {
  const dead = (id) => failed.switches.includes(id);
  const links = view.links.filter(({ a, b }, at) => !failed.links.includes(at) && !dead(a.switch) && !dead(b.switch));
  return { ...view, links, switches: view.switches.filter(({ id }) => !dead(id)) };
}

/** The pairs that the failure leaves a way between, and that the tables do not carry. */
function lostPairs(view, network, failed) {
  const graph = graphOf(without(view, failed));
  return pairsOf(view).filter(
    ([from, to]) => distances(graph, from.switch).has(to.switch) && !arrives({ ...network, failed }, from, to),
  );
}

test('every frame arrives as it was sent, under every single failure that leaves a way', () => {
  fc.assert(
    fc.property(connectedNetworks, ({ graph, controllersAt }) => {
      const view = viewOf(graph, controllersAt, Stage.steady);
      const network = networkOf(view, planOf(view), factory);
      for (const failed of singleFailures(view)) expect(lostPairs(view, network, failed)).toEqual([]);
    }),
    { seed: 9, numRuns: 20 },
  );
});

test('with k = 2 it arrives after any two failures, where three disjoint paths exist', () => {
  const switches = ['S1', 'S2', 'S3', 'S4', 'S5', 'S6'];
  const prism = '12 23 31 45 56 64 14 25 36'.split(' ').map(([a, b]) => [`S${a}`, `S${b}`]);
  const view = viewOf({ switches, links: prism }, ['S1'], Stage.steady);
  const failures = singleFailures(view);
  const doubles = failures.flatMap((one, at) =>
    failures.slice(at + 1).map(({ links, switches }) => ({
      links: [...one.links, ...links],
      switches: [...one.switches, ...switches],
    })),
  );
  const harmful = (k) => {
    const network = networkOf(view, planOf(view, k), factory);
    return doubles.filter((failed) => lostPairs(view, network, failed).length > 0);
  };
  expect(harmful(2)).toEqual([]);
  expect(harmful(1)).not.toEqual([]);
  expect(new Set(planOf(view, 2).routes.map(({ disjoint }) => disjoint))).toEqual(new Set(['switches']));
});

test('no frame is lost while the trees change for a failure or its repair, whichever switches have changed over', () => {
  fc.assert(
    fc.property(connectedNetworks, fc.nat(), fc.nat(), ({ graph, controllersAt }, choice, changedOver) => {
      const view = viewOf(graph, controllersAt, Stage.steady);
      const failed = { links: [choice % view.links.length], switches: [] };
      const [whole, broken] = [planOf(view), planOf(without(view, failed))];
      for (const [old, next] of [
        [whole, broken],
        [broken, whole],
      ]) {
        const midway = (id) => {
          const reached = (changedOver >> Number.parseInt(id.slice(-1), 16)) & 1 ? Step.ontoTrees : Step.trees;
          const written = next.of(id).rules.filter(({ step = 0 }) => step <= reached);
          const held = old.of(id).rules.filter(({ step }) => step !== Step.guard);
          return [...new Map([...held, ...written].map((rule) => [ruleKey(rule), rule])).values()];
        };
        const network = networkOf(view, { of: (id) => ({ rules: midway(id), groups: [], meters: [] }) }, factory);
        expect(lostPairs(view, network, failed)).toEqual([]);
      }
    }),
    { seed: 4, numRuns: 30 },
  );
});

test('the first trees go out in one step, as soon as every port is explained', () => {
  const view = viewOf('ring-4', ['S1']);
  const stepsOf = (known) =>
    new Set([...planOf(known).switches.values()].flatMap(({ rules }) => rules.map(({ step }) => step)));
  expect(stepsOf(view)).toEqual(new Set([Step.trees]));
  expect(stepsOf({ ...view, links: view.links.slice(1) })).toEqual(new Set());
});

test.for([0, 1, 2])('a plan with k = %i holds no rule twice, also with controllers that share a switch', (k) => {
  for (const topology of ['grid-9', 'line-9']) {
    for (const { rules } of planOf(viewOf(topology, ['S1', 'S1', 'S9'], Stage.steady), k).switches.values())
      expect(new Set(rules.map((rule) => ruleKey(rule))).size).toBe(rules.length);
  }
});

test("a switch's share of the rules hardly grows with the network", () => {
  const meanRules = (topology, homes) => {
    const { switches } = planOf(viewOf(topology, homes, Stage.steady));
    return [...switches.values()].reduce((sum, { rules }) => sum + rules.length, 0) / switches.size;
  };
  expect(meanRules('ring-160', ['S1', 'S6', 'S11'])).toBeLessThan(meanRules('ring-16', ['S1', 'S6', 'S11']) + 1);
  expect(meanRules('long-haul-754', ['S1', 'S30', 'S60'])).toBeLessThan(
    1.5 * meanRules('long-haul-75', ['S1', 'S30', 'S60']),
  );
});

describe('a free port', () => {
  const ring = viewOf('ring-4', ['S1'], Stage.steady);
  const [[controller], [, near, far]] = [ring.controllers, ring.switches];
  const view = { ...ring, switches: ring.switches.map((node) => ({ ...node, ports: [...node.ports, 9] })) };
  const plan = planOf(view);
  const outcome = (packet) =>
    walk(networkOf(view, plan, factory), { switch: near.id, inPort: 9 }, packet).deliveries.map(({ port }) => port);
  const onTree = plan.of(near.id).rules.find(({ table }) => table === Table.ontoTrees).actions[2].field;
  const beacon = { ...Traffic.udp, ethDst: BROADCAST_MAC, udpDst: BEACON_PORT, ipSrc: '10.10.9.9' };
  const toController = { ...Traffic.openflowToController, ethDst: controller.mac, ipDst: controller.ip };

  test.for([
    ["ARP in a controller's name", { ...Traffic.arpReply, ethDst: near.id, arpSpa: controller.ip }],
    ["ARP in a switch's name", { ...Traffic.arpReply, ethDst: controller.mac, arpSpa: far.ip }],
    ["TCP in a controller's name", { ...Traffic.openflowToSwitch, ethDst: near.id, ipSrc: controller.ip }],
    ["TCP in a switch's name", { ...toController, ipSrc: far.ip }],
    ['Raft', { ...Traffic.raftRequest, ethDst: controller.mac, ipSrc: '10.10.9.9' }],
    ['a frame for a tree', { ...toController, ...onTree, vlan: TREE_VLAN, ipSrc: '10.10.9.9' }],
    ['a beacon', { ...beacon, ipDscp: Leg.fromReplica }],
    ['a confirmation', { ...beacon, ipDscp: Leg.confirmation }],
    ["a controller's probe", { ...Traffic.arp, arpSpa: controller.ip, arpTpa: PROBE_IP, arpTha: '00:00:00:00:00:00' }],
  ])('drops %s', ([, packet]) => expect(outcome(packet)).toEqual([]));

  test.for([
    ['Discover', { ...Traffic.dhcpFromClient, ethDst: BROADCAST_MAC, ipSrc: '0.0.0.0' }],
    ['ARP', { ...Traffic.arpRequest, ethDst: controller.mac, arpSpa: '10.10.1.5' }],
    ['session', { ...toController, ipSrc: '10.10.1.5' }],
    ['echo of a beacon', { ...beacon, ipSrc: controller.ip, ipDscp: Leg.echo }],
  ])("takes a new switch's %s", ([, packet]) => expect(outcome(packet)).toEqual([Port.controller]));
});

test('the boot rules name no node’s IP address, and differ between switches only in the MAC address', () => {
  const text = (mac) =>
    bootRules(mac, options)
      .map((rule) => formatRule(rule).replaceAll(mac, 'own'))
      .join('\n');
  expect(text('02:00:00:00:00:01')).toBe(text('02:00:00:00:00:02'));
  expect(text('02:00:00:00:00:01').replace(PROBE_IP, '')).not.toMatch(/\d+\.\d+\.\d+\.\d+/);
});

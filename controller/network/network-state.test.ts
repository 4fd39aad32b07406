import { expect, test } from 'vitest';
import { hhc } from '../../schemes/hhc/hhc.js';
import { NetworkState } from './network-state.js';

const REPLICAS = [{ name: 'C1', ip: '10.10.0.1' }];
const [A, B, C, D] = [1, 2, 3, 4].map((number) => `02:00:00:00:00:0${number}`);
const at = (id, port) => ({ switch: id, port });
const ALL_UP = { 1: true, 2: true, 3: true };

/** A triangle A, B, C with the controller on A, and D behind C. */
function discovered() {
  const network = new NetworkState('C1', REPLICAS, new Map(), () => {});
  for (const id of [A, B, C, D]) network.setSwitch(id, '10.10.1.1', ALL_UP);
  network.attach('C1', '02:c0:00:00:00:01', at(A, 3));
  network.addLink(at(A, 1), at(B, 1));
  network.addLink(at(A, 2), at(C, 1));
  network.addLink(at(B, 2), at(C, 2));
  network.addLink(at(C, 3), at(D, 1));
  network.view();
  return network;
}

test('a new leader derives the same view from the store', () => {
  const network = discovered();
  network.setSwitch(A, '10.10.1.1', { ...ALL_UP, 1: false });
  network.admit('02:00:00:00:00:09', at(D, 2));
  const view = network.view();
  const stored = new Map(
    [...network.toStored()].reverse().map(([key, value]) => [key, JSON.parse(JSON.stringify(value))]),
  );
  expect(new NetworkState('C1', REPLICAS, stored, () => {}).view()).toEqual(view);
});

test('a failed tree link is replaced, and the tree stays when the link returns', () => {
  const network = discovered();
  const treePorts = () => {
    const { links, tree } = network.view();
    return tree.map((index) => links[index].a);
  };
  expect(treePorts()).toEqual([at(A, 1), at(A, 2), at(C, 3)]);
  network.setSwitch(A, '10.10.1.1', { ...ALL_UP, 1: false });
  expect(treePorts()).toEqual([at(A, 2), at(B, 2), at(C, 3)]);

  network.setSwitch(A, '10.10.1.1', ALL_UP);
  expect(network.addLink(at(B, 1), at(A, 1))).toBe(true);
  expect(treePorts()).toEqual([at(A, 2), at(B, 2), at(C, 3)]);
});

test('a switch that is cut off is forgotten, and admitted again when the port that led to it works', () => {
  const network = discovered();
  network.setSwitch(C, '10.10.1.1', { ...ALL_UP, 3: false });
  expect(network.view()).toMatchObject({ switches: [{ id: A }, { id: B }, { id: C }], admissions: [] });
  network.setSwitch(C, '10.10.1.1', ALL_UP);
  expect(network.view().admissions).toEqual([{ switch: D, through: at(C, 3) }]);
});

test('a switch that is sought is admitted at every unused port, until a link leads to it', () => {
  const network = discovered();
  const E = '02:00:00:00:00:05';
  network.seek([B, E]);
  expect(network.view().admissions).toEqual([at(B, 3), at(D, 2), at(D, 3)].map((through) => ({ switch: E, through })));
  network.setSwitch(E, '10.10.1.5', ALL_UP);
  network.addLink(at(D, 2), at(E, 1));
  expect(network.view().admissions).toEqual([]);
  network.removeSwitch(E);
  expect(network.view().admissions).toEqual([{ switch: E, through: at(D, 2) }]);
});

test('LLDP from an unknown switch, or over a port that is down, makes no link', () => {
  const network = discovered();
  network.setSwitch(D, '10.10.1.1', { ...ALL_UP, 2: false });
  expect([network.addLink(at('02:00:00:00:00:09', 1), at(B, 3)), network.addLink(at(D, 2), at(B, 3))]).toEqual([
    false,
    false,
  ]);
});

/** C1 leads from A, and knows of C2 on C, behind B. */
function twoReplicas() {
  const network = new NetworkState('C1', [...REPLICAS, { name: 'C2', ip: '10.10.0.2' }], new Map(), () => {});
  for (const [index, id] of [A, B, C].entries()) network.setSwitch(id, `10.10.1.${index + 1}`, ALL_UP);
  network.attach('C2', '02:c0:00:00:00:02', at(C, 3));
  network.addLink(at(B, 2), at(C, 1));
  network.attach('C1', '02:c0:00:00:00:01', at(A, 3));
  return network;
}

const dropsForC2 = (network) =>
  hhc
    .plan(network.view(), { options: {}, resilience: hhc.defaultResilience })
    .of(A)
    .rules.filter(({ match, actions }) => actions.length === 0 && (match.ipDst ?? match.arpTpa) === '10.10.0.2');

test("a replica in an earlier leader's region is left to the boot rules, since the majority may rest on it", () => {
  const network = twoReplicas();
  for (const id of [B, C]) network.removeSwitch(id);
  expect(network.view().controllers[1]).toEqual({ name: 'C2', ip: '10.10.0.2' });
  expect(dropsForC2(network)).toEqual([]);
});

test('a replica whose switch was linked and is lost is cut off, so that calls to it are not flooded', () => {
  const network = twoReplicas();
  network.addLink(at(A, 1), at(B, 1));
  network.removeSwitch(B);
  expect(network.view().controllers[1]).toEqual({ name: 'C2', ip: '10.10.0.2', mac: '02:c0:00:00:00:02' });
  expect(dropsForC2(network)).not.toEqual([]);
});

test('no spare path takes the place of the boot rules while the two regions are about to meet', () => {
  const network = twoReplicas();
  network.removeSwitch(B);
  const { rules } = hhc.plan(network.view(), { options: {}, resilience: hhc.defaultResilience }).of(A);
  expect(rules.filter(({ match }) => (match.ipDst ?? match.arpTpa) === '10.10.0.2' && match.inPort === 3)).toEqual([]);
});

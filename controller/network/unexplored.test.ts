import { afterEach, expect, test, vi } from 'vitest';
import { Port } from '../../protocols/openflow/rule.js';
import { dhcp43 } from '../../schemes/dhcp43/dhcp43.js';
import { hhc } from '../../schemes/hhc/hhc.js';
import { networkOf } from '../../schemes/network-view.fixture.js';
import { walk } from '../../schemes/packet-walker.js';
import { Traffic } from '../../schemes/rules/traffic-classes.js';
import { NetworkState } from './network-state.js';
import { Newcomers } from './newcomers.js';

const REPLICAS = [{ name: 'C1', ip: '10.10.0.1' }];
const [A, B, C, D] = [1, 2, 3, 4].map((number) => `02:00:00:00:00:0${number}`);
const at = (id, port) => ({ switch: id, port });
const ipOf = (id) => `10.10.1.${id.at(-1)}`;
const none = () => false;
const unexplored = (network) =>
  Object.fromEntries(
    network.view().switches.flatMap((node) => (node.unexploredPorts ? [[node.id, node.unexploredPorts]] : [])),
  );

/** The controller on A, and B and C next to it. Their ports 2 and 3 have shown no link. */
function growing() {
  vi.useFakeTimers();
  const network = new NetworkState('C1', REPLICAS, new Map(), () => {});
  const newcomers = new Newcomers(network, 3000);
  const join = (id) => {
    newcomers.joins(id);
    network.setSwitch(id, ipOf(id), { 1: true, 2: true, 3: true, 4: false });
  };
  for (const id of [A, B, C]) join(id);
  network.attach('C1', '02:c0:00:00:00:01', at(A, 3));
  network.addLink(at(A, 1), at(B, 1));
  network.addLink(at(A, 2), at(C, 1));
  network.view();
  return { network, newcomers, join };
}

afterEach(() => vi.useRealTimers());

test('ports with carrier and no link are unexplored, for the next leader too', () => {
  const { network } = growing();
  expect(unexplored(network)).toEqual({ [B]: [2, 3], [C]: [2, 3] });
  expect(new NetworkState('C1', REPLICAS, network.toStored(), () => {}).view()).toEqual(network.view());
});

test('a switch is unexplored before any of its links is known', () => {
  const { network, join } = growing();
  join(D);
  expect(unexplored(network)[D]).toEqual([1, 2, 3]);
});

test('a switch that has had two ways to the controller stays explored, even after it was lost', () => {
  const { network, join } = growing();
  network.addLink(at(B, 2), at(C, 2));
  expect(unexplored(network)).toEqual({});
  network.removeSwitch(B);
  expect(network.view().admissions.map(({ through }) => through)).toEqual([at(A, 1), at(C, 2)]);
  join(B);
  expect(unexplored(network)).toEqual({});
});

test('the exploration ends when no switch has joined for a while, and none is on its way', () => {
  const { network, newcomers } = growing();
  vi.advanceTimersByTime(1400);
  expect(newcomers.finish(none)).toBe(false);
  newcomers.admit(D, at(C, 3));
  vi.advanceTimersByTime(2900);
  expect(newcomers.finish(none)).toBe(false);
  vi.advanceTimersByTime(100);
  expect(newcomers.finish(none)).toBe(true);
  expect(unexplored(network)).toEqual({});
  expect(newcomers.finish(none)).toBe(false);
});

test('a switch that falls silent while unexplored is let in at every unused port, however late', () => {
  const { network, newcomers } = growing();
  vi.advanceTimersByTime(2000);
  newcomers.finish((id) => id === B);
  network.removeSwitch(B);
  vi.advanceTimersByTime(60_000);
  newcomers.finish(none);
  expect(network.view().admissions).toEqual([at(A, 1), at(C, 2), at(C, 3)].map((through) => ({ switch: B, through })));
});

test('it is let in there until one of its links is known, since its new session has no other way', () => {
  const { network, join } = growing();
  network.removeSwitch(B);
  const { admissions } = network.view();
  join(B);
  expect(network.view().admissions).toEqual(expect.arrayContaining(admissions));
  network.addLink(at(B, 2), at(C, 2));
  expect(network.view().admissions).toEqual([]);
});

test.for([
  [hhc, 'replication'],
  [dhcp43, 'none'],
  [dhcp43, 'restoration'],
  [dhcp43, 'protection'],
])('case %#: a switch copies its session to unexplored ports, and stops when they are explored', ([scheme, mode]) => {
  const { network } = growing();
  const copiedTo = () => {
    const { rules } = scheme.plan(network.view(), { options: {}, resilience: { mode, k: 1 } }).of(B);
    const { actions } = rules.findLast(({ match }) => match.inPort === Port.local && match.ipDst === REPLICAS[0].ip);
    return actions.flatMap(({ port }) => (port > 1 ? [port] : []));
  };
  expect(copiedTo()).toEqual([2, 3]);
  network.endExploration(none);
  expect(copiedTo()).toEqual([]);
});

test('under hhc, a frame for a sought switch does not circle over a link that is not known yet', () => {
  const { network, join } = growing();
  join(D);
  network.removeSwitch(D);
  const view = network.view();
  const plan = hhc.plan(view, { options: {}, resilience: { mode: 'replication', k: 1 } });
  const links = [...view.links, { a: at(B, 2), b: at(C, 2) }];
  const cabled = { ...networkOf(view, plan, () => []), links, edgePorts: [at(B, 3), at(C, 3)] };
  const packet = { ...Traffic.openflowToSwitch, ethDst: D, ipSrc: REPLICAS[0].ip, ipDst: ipOf(D), ttl: 255 };
  const { loops, deliveries } = walk(cabled, { switch: A, inPort: 3 }, packet);
  expect(loops).toBe(false);
  expect(deliveries).toMatchObject([at(B, 3), at(C, 3)]);
});

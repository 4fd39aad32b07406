import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { portKey } from '../../protocols/control-plane.js';
import { encodeLldp } from '../../protocols/lldp.js';
import { DEFAULT_TIMERS } from '../../protocols/timers.js';
import { seededRandom } from '../../topologies/random.js';
import { Discovery } from './discovery.js';
import { NetworkState } from './network-state.js';
import { Newcomers } from './newcomers.js';

const REPLICAS = [{ name: 'C1', ip: '10.10.0.1' }];
const IDS = [1, 2, 3, 4].map((number) => `02:00:00:00:00:0${number}`);
const [A, B, C, D] = IDS;
const at = (id, port) => ({ switch: id, port });
const ALL_UP = { 1: true, 2: true, 3: true };
/** A triangle A, B, C with the controller on A, and D behind C. */
const [AB, AC, BC, CD] = [
  { a: at(A, 1), b: at(B, 1) },
  { a: at(A, 2), b: at(C, 1) },
  { a: at(B, 2), b: at(C, 2) },
  { a: at(C, 3), b: at(D, 1) },
];

beforeEach(() => vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => vi.useRealTimers());

function wired(timers = {}, hasBfd = undefined) {
  const [events, losses, random] = [[], new Map(), seededRandom(1)];
  const log = (event) => events.push(event);
  const network = new NetworkState('C1', REPLICAS, new Map(), log);
  for (const id of IDS) network.setSwitch(id, '10.10.1.1', ALL_UP);
  network.attach('C1', '02:c0:00:00:00:01', at(A, 3));
  const farEnds = new Map(
    [AB, AC, BC, CD].flatMap(({ a, b }) => [
      [portKey(a), b],
      [portKey(b), a],
    ]),
  );
  const [onTheWay, sent] = [[], []];
  const packetOut = (from, frame) => {
    sent.push(from);
    const end = farEnds.get(portKey(from));
    if (end && random() >= (losses.get(portKey(from)) ?? 0)) onTheWay.push({ at: end, frame });
  };
  const discovery = new Discovery(network, {
    replicas: REPLICAS,
    timers: { ...DEFAULT_TIMERS, ...timers },
    log,
    packetOut,
    hasBfd,
  });
  const deliver = () => {
    while (onTheWay.length > 0) discovery.receive(onTheWay.shift());
  };
  /** Returns how many of them asked for a new plan. */
  const rounds = (count, answered = IDS) => {
    let plans = 0;
    for (let round = 0; round < count; round++) {
      if (discovery.round(new Set(answered), IDS)) plans++;
      deliver();
      vi.advanceTimersByTime(DEFAULT_TIMERS.round);
    }
    return plans;
  };
  const lose = ({ a, b }, there, back = there) => losses.set(portKey(a), there).set(portKey(b), back);
  const flap = (times) => {
    for (let time = 0; time < times; time++) {
      network.setSwitch(B, '10.10.1.1', { ...ALL_UP, 2: false });
      discovery.portDown(BC.a);
      network.setSwitch(B, '10.10.1.1', ALL_UP);
      discovery.probe(B, [2]);
      deliver();
    }
  };
  const logged = (kind) => events.filter(({ event }) => event === kind);
  return { network, discovery, deliver, rounds, lose, flap, logged, sent };
}

test('a probe from one end finds a link, since the other end answers at once', () => {
  const { network, discovery, deliver } = wired();
  discovery.probe(A);
  deliver();
  expect(network.view().links).toEqual([AB, AC]);
});

test('a link that works one way is never found, and is lost as soon as a silent one', () => {
  const { network, rounds, lose } = wired();
  lose(BC, 0, 1);
  rounds(10);
  expect(network.uses(BC)).toBe(false);
  lose(BC, 0);
  rounds(1);
  lose(BC, 1, 0);
  rounds(3);
  expect(network.uses(BC)).toBe(true);
  rounds(1);
  expect(network.uses(BC)).toBe(false);
});

test('only rounds that both its switches answered count against a link', () => {
  const { network, rounds, lose } = wired();
  rounds(2);
  lose(BC, 1);
  lose(AB, 1, 0);
  rounds(10, [A, C, D]);
  rounds(2);
  expect(network.uses(BC)).toBe(true);
  rounds(1);
  expect(network.uses(BC)).toBe(false);
});

test('LLDP on its other links answers for a switch, so a silent link is lost as soon without any echo', () => {
  const { network, discovery, rounds, lose } = wired();
  rounds(2, []);
  expect(IDS.map((id) => discovery.attentionTo(id))).toEqual(Array(4).fill('proven'));
  lose(BC, 1);
  rounds(2, []);
  expect(IDS.map((id) => discovery.attentionTo(id))).toEqual(['proven', 'echo', 'echo', 'proven']);
  rounds(1, [B, C]);
  expect(network.uses(BC)).toBe(true);
  rounds(1, [B, C]);
  expect(network.uses(BC)).toBe(false);
});

test('with BFD, LLDP goes only to links whose session is down, and for a while to ports that lead nowhere', () => {
  const up = new Set([AB, AC, BC, CD].flatMap(({ a, b }) => [a, b].map(portKey)));
  const { network, discovery, rounds, sent } = wired({}, (port) => up.has(portKey(port)));
  const nextRound = () => {
    sent.length = 0;
    rounds(1);
    return sent;
  };
  rounds(1);
  expect(nextRound()).toEqual([at(A, 3), at(B, 3), at(D, 2), at(D, 3)]);
  rounds(10);
  expect(nextRound()).toEqual([]);
  expect([network.view().links.length, discovery.attentionTo(A)]).toEqual([4, 'idle']);
  up.delete(portKey(BC.b));
  up.add(portKey(at(D, 2)));
  expect(nextRound()).toEqual([BC.a, BC.b, at(D, 2)]);
});

test.for([
  { there: 0.3, back: 0.3, stays: true },
  { there: 0, back: 1, stays: false },
])('after an alarm of BFD, a link that loses $there and $back stays: $stays', async ({ there, back, stays }) => {
  const { network, discovery, deliver, rounds, lose } = wired({}, () => true);
  rounds(2);
  lose(BC, there, back);
  expect(await discovery.checkAlarm(BC, async () => deliver())).toBe(!stays);
  expect(network.uses(BC)).toBe(stays);
});

test('links that lose 1% stay in use for ten minutes', () => {
  const { rounds, lose, logged } = wired();
  for (const link of [AB, AC, BC, CD]) lose(link, 0.01);
  rounds(1200);
  expect([logged('link-found').length, logged('link-lost'), logged('link-held')]).toEqual([4, [], []]);
});

test('a link that loses 30% is taken out once, and returns when it is sound', () => {
  const { network, rounds, lose, logged } = wired();
  rounds(1);
  lose(BC, 0.3);
  rounds(10);
  expect(network.uses(BC)).toBe(false);
  rounds(200);
  expect(logged('link-lost')).toHaveLength(1);
  lose(BC, 0);
  rounds(8);
  expect(network.uses(BC)).toBe(true);
});

test('a lossy link stays in use while it is the only way, and is planned for when the loss begins and ends', () => {
  const { discovery, rounds, lose, logged } = wired();
  rounds(1);
  lose(CD, 0.3);
  expect([rounds(200), discovery.holdDown.holdsForLoss(CD)]).toEqual([1, true]);
  expect([logged('link-held').length, logged('link-lost')]).toEqual([1, []]);
  lose(CD, 0);
  expect([rounds(20), discovery.holdDown.holdsForLoss(CD)]).toEqual([1, false]);
});

test('a flapping link is held from its third failure, and twice as long the next time', () => {
  const { network, rounds, flap, logged } = wired();
  rounds(1);
  flap(2);
  expect(network.uses(BC)).toBe(true);
  flap(8);
  rounds(4);
  expect([network.uses(BC), logged('link-lost').length]).toEqual([false, 3]);
  rounds(3);
  expect(network.uses(BC)).toBe(true);
  flap(1);
  expect(logged('link-held').map(({ forMs }) => forMs)).toEqual([2000, 4000]);
});

test('a held link is used as soon as it is needed', () => {
  const { network, rounds, flap } = wired({ holdDown: 60_000 });
  rounds(1);
  flap(3);
  network.setSwitch(A, '10.10.1.1', { ...ALL_UP, 1: false });
  expect(network.view().admissions).toEqual([{ switch: B, through: BC.b }]);
  network.setSwitch(B, '10.10.1.1', { ...ALL_UP, 1: false });
  rounds(1);
  expect(network.uses(BC)).toBe(true);
});

test('no link is held when the hold is 0, or for the reboots of its switch', () => {
  const off = wired({ holdDown: 0 });
  const rebooting = wired();
  for (const { rounds } of [off, rebooting]) rounds(1);
  for (let time = 0; time < 5; time++) {
    for (const { flap } of [off, rebooting]) flap(1);
    rebooting.discovery.holdDown.forgive(B);
  }
  expect([off.network.uses(BC), rebooting.network.uses(BC)]).toEqual([true, true]);
});

test('forged LLDP makes no link', () => {
  const { network, discovery, rounds } = wired();
  rounds(1);
  discovery.receive({ at: at(B, 3), frame: encodeLldp({ chassis: D, port: 2, token: 'guess' }) });
  discovery.receive({ at: at(D, 2), frame: encodeLldp({ chassis: B, port: 3 }) });
  expect(network.view().links).toEqual([AB, AC, BC, CD]);
});

test.each([
  [0, 0, true],
  [0, 1, false],
  [1, 1, false],
])('a check waits for slow switches, and wants both directions: losses %d and %d', async (there, back, works) => {
  const { network, discovery, deliver, rounds, lose } = wired();
  rounds(1);
  lose(AB, there, back);
  expect(await discovery.check(AB, 1, async () => deliver())).toBe(works);
  expect(network.uses(AB)).toBe(works);
});

test('a newcomer that does not come in through one port is tried through another', () => {
  const { network, rounds } = wired();
  rounds(1);
  const newcomers = new Newcomers(network, 3000);
  const discover = () => [at(B, 3), at(D, 2)].map((port) => newcomers.admit('02:00:00:00:00:09', port));
  expect(discover()).toEqual([true, false]);
  vi.advanceTimersByTime(3000);
  expect(discover()).toEqual([false, true]);
});

test('a newcomer that has its address keeps a port that flaps, and is moved from one that fails', () => {
  const { network, rounds } = wired();
  rounds(1);
  const newcomers = new Newcomers(network, 3000);
  const admittedAt = () => network.view().admissions.map(({ through }) => through);
  newcomers.admit('02:00:00:00:00:09', at(B, 3));
  for (const up of [false, true]) network.setSwitch(B, '10.10.1.1', { ...ALL_UP, 3: up });
  expect(admittedAt()).toEqual([at(B, 3)]);

  newcomers.admit('02:00:00:00:00:09', at(D, 2));
  expect(newcomers.retry()).toBe(false);
  network.setSwitch(B, '10.10.1.1', { ...ALL_UP, 3: false });
  expect([newcomers.retry(), admittedAt()]).toEqual([true, [at(D, 2)]]);
});

test.each([true, false])(
  'a new switch whose only port fails is sought elsewhere if it has its address: %s',
  (leased) => {
    const { network, rounds } = wired();
    rounds(1);
    const newcomers = new Newcomers(network, 3000);
    newcomers.admit('02:00:00:00:00:09', at(B, 3));
    if (leased) newcomers.leased('02:00:00:00:00:09');
    network.setSwitch(B, '10.10.1.1', { ...ALL_UP, 3: false });
    expect([newcomers.retry(), newcomers.retry()]).toEqual([leased, false]);
    expect(network.view().admissions.some(({ through }) => through.switch === D)).toBe(leased);
  },
);

import { expect, test } from 'vitest';
import { checkDelivery } from './delivery-check.js';
import { hostsOn } from './hosts.fixture.js';

const [from, to] = hostsOn(['S1', 'S2']);
const flowsOf = (count) => Array.from({ length: count }, (_, port) => ({ from, to, port }));

/** Hosts whose Nth packet to a port arrives if `arrives` says so, and a clock that moves only by waiting. */
function network(arrives, delayMs = 0) {
  const [sentTo, rounds, onTheWay, forgotten] = [new Map(), [], [], new Set()];
  let now = 0;
  const deliver = () => {
    for (const { trace, number, at } of onTheWay)
      if (at <= now && !forgotten.has(trace)) trace.firstAnswerAtMs.set(number, at);
  };
  const until = async (obstacle, timeoutMs) => {
    deliver();
    if (obstacle()) now += timeoutMs;
    deliver();
  };
  const send = (_, { targets, count, burst, intervalMs }) => {
    const trace = { sentAtMs: [], firstAnswerAtMs: new Map() };
    for (let number = 0; number < count; number++) {
      const { port } = targets[number % targets.length];
      sentTo.set(port, (sentTo.get(port) ?? 0) + 1);
      trace.sentAtMs.push(now);
      if (arrives(port, sentTo.get(port))) onTheWay.push({ trace, number, at: now + delayMs });
    }
    rounds.push({ count, burst, intervalMs });
    return trace;
  };
  const context = { lab: { now: () => now }, waiter: { until }, wiring: { links: [] } };
  const hosts = { send, forget: (trace) => forgotten.add(trace) };
  const call = (flows) => checkDelivery(context, hosts, () => flows, 10_000, 'No recovery');
  return { call, rounds, sentTo };
}

test('a flow that delivers is called once', async () => {
  const { call, sentTo } = network(() => true);
  await call(flowsOf(3));
  expect([...sentTo.values()]).toEqual([1, 1, 1]);
});

test('a flow that delivers one packet in fifty is heard within a few rounds', async () => {
  const { call, rounds, sentTo } = network((port, nth) => port === 0 || (port === 1 ? nth === 3 : nth === 50));
  await call(flowsOf(3));
  expect(rounds).toHaveLength(6);
  expect([...sentTo.values()]).toEqual([1, 3, 63]);
});

test('a packet that queues hold for longer than a round still counts', async () => {
  const { call, rounds } = network(() => true, 1200);
  await call(flowsOf(3));
  expect(rounds).toHaveLength(3);
});

test('a dead flow fails the call by name, and is not flooded meanwhile', async () => {
  const { call, rounds } = network((port) => port !== 1);
  await expect(call(flowsOf(3))).rejects.toThrow('No recovery: 1 flow(s) deliver nothing: H1-H2:1.');
  expect(rounds.at(-1)).toEqual({ count: 120, burst: 1, intervalMs: 2 });
});

test('while many flows are missing, each gets one packet a round', async () => {
  const { call, rounds } = network((_, nth) => nth === 3);
  await call(flowsOf(1000));
  expect(rounds.map(({ count }) => count)).toEqual([1000, 1000, 1000]);
});

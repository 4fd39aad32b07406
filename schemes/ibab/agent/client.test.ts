import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { realMachine } from '../../machine/real-machine.js';
import { CONTROL_VLAN } from '../messages.js';
import { IbabClient } from './client.js';
import { EVERYONE, frameOf, messageIn } from './frames.js';

const MAC = '02:00:00:00:00:07';
const CONTROLLER = { mac: '02:c0:00:00:00:01', ip: '10.10.0.1', openflowPort: 6633, intervalMs: 500, epoch: 1 };
const STRANGER = { mac: '02:c0:00:00:00:02', ip: '10.10.0.2', epoch: 9 };
const JOIN = ['install', 'flood adv', 'reach', 'reply', 'connect'];
const RESET = ['clear', 'flood withdrawal', 'disconnect'];

const adv = (sequence, fields = {}, hops = 3) =>
  frameOf(
    { type: 'adv', ...CONTROLLER, sequence, ...fields },
    { to: EVERYONE, ttl: 256 - hops, vlan: hops > 1 ? CONTROL_VLAN : undefined },
  );
const withdrawal = frameOf({ type: 'withdrawal', mac: '02:00:00:00:00:06' }, { to: EVERYONE, ttl: 1 });

function start(barrier = async () => {}) {
  const steps = [];
  const replies = [];
  const floods = [];
  const tcp = { segments: 0, flowing: true };
  const step = (name) => () => steps.push(name);
  const packetOut = (inPort, actions, frame) => {
    steps.push(`flood ${messageIn(frame).message.type}`);
    floods.push({ inPort, actions: actions.map(({ kind }) => kind) });
  };
  const sendReply = (reply, _controller, ttl) => {
    steps.push('reply');
    replies.push({ ...reply, ttl });
  };
  const client = new IbabClient(
    { mac: MAC, missedAdvs: 3, clock: realMachine().clock },
    { install: step('install'), clear: step('clear'), packetOut, barrier },
    {
      segmentsHeard: () => (tcp.flowing ? ++tcp.segments : tcp.segments),
      reach: step('reach'),
      sendReply,
      connect: step('connect'),
      disconnect: step('disconnect'),
    },
    () => {},
  );
  return { client, replies, floods, tcp, taken: () => steps.splice(0) };
}

/** A client whose root port is 2, from Adv 10, and that hears its controller unless told otherwise. */
function rooted(barrier) {
  const parts = start(barrier);
  parts.client.receive(2, adv(10));
  parts.taken();
  return parts;
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('the first Adv sets the root port, and goes on only behind the rules', () => {
  const { client, replies, floods, taken } = start();
  client.receive(2, adv(10));
  expect(taken()).toEqual(JOIN);
  expect(floods).toEqual([{ inPort: 2, actions: ['dec-ttl', 'output'] }]);
  expect(replies).toMatchObject([{ mac: MAC, rootPort: 2, hops: 3, joinedAt: 10 }]);
});

test('the switch at the controller tags the first Adv', () => {
  const { client, floods } = start();
  client.receive(1, adv(0, {}, 1));
  expect(floods[0].actions).toEqual(['push-vlan', 'set-field', 'dec-ttl', 'output']);
});

test('nothing from another port, and no garbage, moves a switch that has a root port', () => {
  const { client, taken } = rooted();
  for (const frame of [adv(10), adv(11), adv(0, { epoch: 2 }), withdrawal]) client.receive(1, frame);
  client.receive(2, adv(11).subarray(0, 50));
  client.portChanged(1, false);
  expect(taken()).toEqual([]);
});

test.each([
  ['the loss of its link', (client) => client.portChanged(2, false)],
  ['a withdrawal from upstream', (client) => client.receive(2, withdrawal)],
])('%s resets a switch, and only a later Adv gives it a new root port', (_, lose) => {
  const { client, replies, taken } = rooted();
  client.receive(2, adv(11));
  lose(client);
  expect(taken()).toEqual(RESET);
  client.receive(1, adv(11));
  client.receive(1, withdrawal);
  expect(taken()).toEqual([]);
  client.receive(1, adv(12, {}, 6));
  expect(taken()).toEqual(JOIN);
  expect(replies.at(-1)).toMatchObject({ rootPort: 1, hops: 6, joinedAt: 12 });
});

test('an Adv that was still on its way from a dead port is no offer, nor is its echo', () => {
  const { client, taken } = rooted();
  client.portChanged(2, false);
  client.receive(2, adv(11));
  client.receive(1, adv(11));
  expect(taken()).toEqual(RESET);
  client.portChanged(2, true);
  client.receive(2, adv(12));
  expect(taken()).toEqual(JOIN);
});

test('two Advs may go missing, but not three; old or foreign ones do not count', async () => {
  const { client, taken } = rooted();
  await vi.advanceTimersByTimeAsync(1500);
  client.receive(2, adv(13));
  await vi.advanceTimersByTimeAsync(1500);
  client.receive(2, adv(13));
  client.receive(2, adv(99, STRANGER));
  expect(taken()).toEqual([]);
  await vi.advanceTimersByTimeAsync(500);
  expect(taken()).toEqual(RESET);
});

test('the wait follows the interval that the latest Adv announced', async () => {
  const { client, taken } = rooted();
  client.receive(2, adv(11, { intervalMs: 4000 }));
  await vi.advanceTimersByTimeAsync(12_000);
  expect(taken()).toEqual([]);
  await vi.advanceTimersByTimeAsync(3000);
  expect(taken()).toEqual(RESET);
});

test('an agent that was held up reads what is waiting before it gives up', async () => {
  const { client, taken } = rooted(async () => client.receive(2, adv(11)));
  await vi.advanceTimersByTimeAsync(2000);
  expect(taken()).toEqual([]);
});

test('a second controller is ignored, also after a reset', () => {
  const { client, taken } = rooted();
  client.receive(2, adv(99, STRANGER));
  client.portChanged(2, false);
  client.receive(1, adv(100, STRANGER));
  expect(taken()).toEqual(RESET);
});

test('a restarted controller makes the switch start over', () => {
  const { client, taken } = rooted();
  client.receive(2, adv(0, { epoch: 2 }));
  client.receive(2, adv(1, { epoch: 2 }));
  expect(taken()).toEqual([...RESET, ...JOIN]);
});

test('the Reply is repeated while the controller is not heard, each time with another TTL', () => {
  const { client, replies, tcp, taken } = rooted();
  const repeatedAfter = Array.from({ length: 16 }, (_, index) => index + 1).filter((count) => {
    tcp.flowing = count >= 3 && count <= 10;
    client.receive(2, adv(10 + count));
    return taken().includes('reply');
  });
  expect(repeatedAfter).toEqual([1, 2, 14, 15, 16]);
  expect(new Set(replies.map(({ ttl }) => ttl)).size).toBe(6);
});

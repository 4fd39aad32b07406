import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { realMachine } from '../machine/real-machine.js';
import { Beacons } from './beacons.js';

const wire = {};

function openUdp(port, listener) {
  if (listener) wire.listeners.push(listener);
  else wire.ports.push(port);
  return { send: (text) => wire.sent.push(text), close() {} };
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setInterval', 'performance'] });
  Object.assign(wire, { listeners: [], sent: [], ports: [] });
});
afterEach(() => vi.useRealTimers());

const replicas = [1, 2, 3].map((number) => ({ name: `C${number}`, ip: `10.10.0.${number}` }));
const start = (hasMajority) =>
  new Beacons(
    {
      clock: realMachine().clock,
      openUdp,
      self: replicas[2],
      replicas,
      broadcastIp: '10.10.255.255',
      hasMajority: () => hasMajority,
      random: () => 0.5,
    },
    200,
  );
const hear = (text, ip = replicas[1].ip) => wire.listeners[0](Buffer.from(text), { ip });

function sentWithin(durationMs) {
  vi.advanceTimersByTime(durationMs);
  return wire.sent.splice(0);
}

test('a replica without a majority calls at once and then at each interval, from new ports that hold its number', () => {
  start(false);
  expect(sentWithin(0)).toEqual(['call']);
  expect(sentWithin(1050)).toEqual(Array(5).fill('call'));
  expect(new Set(wire.ports).size).toBe(6);
  expect(new Set(wire.ports.map((port) => port & 7))).toEqual(new Set([3]));
});

test("a replica with a majority answers its peers' calls, at most twice an interval", () => {
  start(true);
  hear('call', '10.10.9.9');
  hear('answer');
  expect(sentWithin(500)).toEqual([]);
  hear('call');
  expect(sentWithin(90)).toEqual(['answer']);
  hear('call');
  expect(sentWithin(20)).toEqual([]);
  hear('call');
  expect(sentWithin(0)).toEqual(['answer']);
});

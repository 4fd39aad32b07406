import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { realMachine } from '../machine/real-machine.js';
import { callPeers } from './peer-calls.js';

const kernel = vi.hoisted(() => ({ arp: '', tcp: '', called: [] }));
vi.mock('node:fs', () => ({ readFileSync: (path) => kernel[path.split('/').at(-1)] }));
vi.mock('node:os', () => ({ endianness: () => 'LE' }));

async function run(command) {
  if (command[0] === 'busybox') kernel.called.push(command.at(-1));
}

const replicas = [1, 2, 3].map((number) => ({ name: `C${number}`, ip: `10.10.0.${number}` }));
const neighbour = (number, flags) => `10.10.0.${number}  0x1  ${flags}  02:c0:00:00:00:0${number}  *  eth0\n`;
const socket = (number, state) => `   ${number}: 01000A0A:C738 0${number}000A0A:09F6 ${state} 00000000:00000000\n`;

async function calledWithin(ms) {
  kernel.called = [];
  await vi.advanceTimersByTimeAsync(ms);
  return kernel.called;
}

const start = () =>
  callPeers({
    clock: realMachine().clock,
    run,
    self: replicas[0],
    replicas,
    interface: 'eth0',
    random: () => 0.5,
    hasMajority: () => true,
  });

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

test('a replica asks for the peers that it does not know, and for no other', async () => {
  Object.assign(kernel, { arp: neighbour(2, '0x2') + neighbour(3, '0x0'), tcp: socket(2, '01') });
  start();
  expect(await calledWithin(1000)).toEqual(['10.10.0.3', '10.10.0.3', '10.10.0.3']);
});

test('with a leader, it still makes itself heard until every peer is connected', async () => {
  const synSent = '02';
  Object.assign(kernel, { arp: neighbour(2, '0x2') + neighbour(3, '0x2'), tcp: socket(2, '01') + socket(3, synSent) });
  start();
  expect(await calledWithin(2000)).toEqual(['10.10.0.2', '10.10.0.3']);

  kernel.tcp = socket(2, '01') + socket(3, '01');
  expect(await calledWithin(10_000)).toEqual([]);
  expect(vi.getTimerCount()).toBe(0);
});

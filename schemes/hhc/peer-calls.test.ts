import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { callPeers } from './peer-calls.js';

const kernel = vi.hoisted(() => ({ arp: '', tcp: '', called: [] }));
vi.mock('node:fs', () => ({ readFileSync: (path) => kernel[path.split('/').at(-1)] }));
vi.mock('node:os', () => ({ endianness: () => 'LE' }));
vi.mock('node:child_process', () => ({
  execFile: (program, args, done) => {
    if (program === 'busybox') kernel.called.push(args.at(-1));
    done();
    return {};
  },
}));

const replicas = [1, 2, 3].map((number) => ({ name: `C${number}`, ip: `10.10.0.${number}` }));
const neighbour = (number, flags) => `10.10.0.${number}  0x1  ${flags}  02:c0:00:00:00:0${number}  *  eth0\n`;
const socket = (number, state) => `   ${number}: 01000A0A:C738 0${number}000A0A:09F6 ${state} 00000000:00000000\n`;

function calledWithin(ms) {
  kernel.called = [];
  vi.advanceTimersByTime(ms);
  return kernel.called;
}

const start = () =>
  callPeers({ self: replicas[0], replicas, interface: 'eth0', random: () => 0.5, hasMajority: () => true });

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

test('a replica asks for the peers that it does not know, and for no other', () => {
  Object.assign(kernel, { arp: neighbour(2, '0x2') + neighbour(3, '0x0'), tcp: socket(2, '01') });
  start();
  expect(calledWithin(1000)).toEqual(['10.10.0.3', '10.10.0.3', '10.10.0.3']);
});

test('with a leader, it still makes itself heard until every peer is connected', () => {
  const synSent = '02';
  Object.assign(kernel, { arp: neighbour(2, '0x2') + neighbour(3, '0x2'), tcp: socket(2, '01') + socket(3, synSent) });
  start();
  expect(calledWithin(2000)).toEqual(['10.10.0.2', '10.10.0.3']);

  kernel.tcp = socket(2, '01') + socket(3, '01');
  expect(calledWithin(10_000)).toEqual([]);
  expect(vi.getTimerCount()).toBe(0);
});

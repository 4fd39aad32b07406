import { expect, test } from 'vitest';
import { reshaping } from './shaping.js';

const CAPACITY = { bitsPerSecond: 8e6, bufferFrames: 12 };
const slowed = (factor) => ({ realMs: (ms) => ms * factor });

test("a new bandwidth keeps the controller's queues, their priorities and the data's small guarantee", () => {
  const classes = [
    'class htb 1:10 parent 1:1 leaf 8002: prio 0 rate 500Kbit ceil 500Kbit burst 1600b cburst 1600b ',
    'class htb 1:1 root rate 500Kbit ceil 500Kbit burst 1600b cburst 1600b ',
    'class htb 1:30 parent 1:1 leaf 8004: prio 2 rate 1Kbit ceil 500Kbit burst 1600b cburst 1600b ',
  ];
  expect(reshaping('eth1', classes, CAPACITY, slowed(4))).toEqual([
    'class change dev eth1 parent 1:1 classid 1:10 htb rate 2000000bit ceil 2000000bit prio 0 quantum 1600',
    'class change dev eth1 parent 1: classid 1:1 htb rate 2000000bit ceil 2000000bit prio 0 quantum 1600',
    'class change dev eth1 parent 1:1 classid 1:30 htb rate 1Kbit ceil 2000000bit prio 2 quantum 1600',
  ]);
});

test('a port without a limit gets a queue only when it gets a limit', () => {
  expect(reshaping('eth1', [], undefined, slowed(1))).toEqual([]);
  expect(reshaping('eth1', [], CAPACITY, slowed(1)).join('\n')).toMatch(/rate 8000000bit.*pfifo limit 12/s);
});

import { expect, test } from 'vitest';
import { figuresIn } from './command-figures.js';
import { readAnswers } from './ping.js';

const rate = (output) => figuresIn(output, { command: ['/usr/bin/iperf3'], figures: {} }).bitsPerSecond;

test("iperf's rate is the receiver's, in whichever form it is printed", () => {
  const summary = (unit) => `[  5]   0.00-1.00   sec  1.49 MBytes  12.5 ${unit}/sec    3   40.0 KBytes
[  5]   0.00-2.00   sec  2.61 MBytes  10.9 ${unit}/sec   14             sender
[  5]   0.00-2.02   sec  2.25 MBytes  9.50 ${unit}/sec                  receiver\n`;
  expect(['Mbits', 'KBytes', 'bits'].map(summary).map(rate)).toEqual([9.5e6, 9.5 * 8192, 10]);
  expect(rate('[  1] 0.0000-10.1 sec  11.5 MBytes  9.55 Mbits/sec\n')).toBe(9.55e6);
  const json = { sum_sent: { bits_per_second: 2 }, sum_received: { bytes: 1, bits_per_second: 9376.4 } };
  expect(rate(JSON.stringify({ end: json }, null, 2))).toBe(9376);
  expect(rate('iperf3: error - unable to connect')).toBeNull();
});

test('a figure is its last match, and null without a number', () => {
  const figures = { tookMs: '^took (\\S+)$', absent: 'x(\\d)', word: '(took)' };
  expect(figuresIn('took 1\ntook 2.5\n', { command: ['a'], figures })).toEqual({
    figures: { tookMs: 2.5, absent: null, word: null },
  });
});

test('an answer that comes again is no further answer', () => {
  const answer = '64 bytes from 10.0.0.2: seq=0 ttl=255 time=';
  expect(readAnswers(`PING\n${answer}4.210 ms\n${answer}9.000 ms (DUP!)\n`)).toEqual({
    timesMs: [4.21],
    duplicates: 1,
  });
});

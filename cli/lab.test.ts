import { expect, test } from 'vitest';
import { splitCommand } from './lab.js';

test.each([
  ['ovs-vsctl --version', { command: ['ovs-vsctl', '--version'] }],
  ['ovs-vsctl --name x -- show', { command: ['ovs-vsctl', '--name', 'x', '--', 'show'] }],
  ['-- ip link', { command: ['ip', 'link'] }],
  ['--name one -- ip link', { name: 'one', command: ['ip', 'link'] }],
  ['--name=one ip link', { name: 'one', command: ['ip', 'link'] }],
])('lab exec S1 %s', (words, parts) => {
  expect(splitCommand(words.split(' '))).toEqual(parts);
});

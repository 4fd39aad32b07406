import { expect, test } from 'vitest';
import { onlyReads } from './reading-commands.js';

test.each([
  'ovs-ofctl -O OpenFlow13 dump-flows br0',
  '/usr/bin/ovs-ofctl --no-stats dump-groups br0',
  'ovs-vsctl show',
  'ovs-appctl fdb/show br0',
  'ovs-appctl -t ovs-vswitchd ofproto/trace br0 arp',
  'ip -4 address',
  'ip route get 10.10.0.1',
  'tc -s qdisc show dev eth1',
  'cat /proc/net/arp',
])('%s only reads', (line) => {
  expect(onlyReads(line.split(' '))).toBe(true);
});

test.each([
  'ovs-ofctl -O OpenFlow13 del-flows br0',
  'ovs-vsctl show -- del-br br0',
  'ovs-vsctl set bridge br0 other_config:show=1',
  'ovs-appctl fdb/flush',
  'ip link set eth1 down',
  'ip monitor',
  'ip -batch orders',
  'cat',
  'sh -c ls',
  'constructor',
])('%s may change the lab, or needs time to pass', (line) => {
  expect(onlyReads(line.split(' '))).toBe(false);
});

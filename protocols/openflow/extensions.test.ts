import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { encode } from './codec.js';
import { parseExtensions } from './extensions.js';
import { formatRule } from './text.js';

const ofctl = (...args) => execFileSync('ovs-ofctl', ['-O', 'OpenFlow13', ...args], { encoding: 'utf8' });
const actionsIn = (printed) => /actions=(.*)/.exec(printed)[1];

test.each([
  'load:0x2->NXM_NX_REG15[4..7]',
  'load:0xa000001->ip_dst,move:tcp_src->tcp_dst',
  'move:NXM_NX_TCP_FLAGS[1]->OXM_OF_METADATA[0]',
  'move:nw_ttl->reg0[0..7],move:ip_proto->reg1[8..15],move:vlan_tci[0..11]->eth_src[36..47]',
  'output:eth_dst[36..37]',
  'resubmit(,2),resubmit(3,4),resubmit:5',
  'controller(id=1),controller(max_len=0,id=65535)',
  'learn(eth_type=0x800,ip_dst=10.0.0.1,eth_dst=eth_src,output:in_port)',
  'learn(table=2,priority=7,cookie=0xb1,idle_timeout=3,hard_timeout=4,NXM_OF_VLAN_TCI[0..12],eth_src=02:00:00:00:00:01,load:1->reg0[0],load:in_port->reg1[0..15])',
])('Open vSwitch reads the bytes of %s as it reads the text', (text) => {
  const rule = {
    priority: 1,
    cookie: 0,
    match: { ethType: 0x800, ipProto: 6 },
    actions: [{ kind: 'extension', text }],
  };
  const bytes = encode({ type: 'flow-mod', command: 'add', rule }, 1).toString('hex');
  expect(actionsIn(ofctl('ofp-print', bytes))).toBe(actionsIn(ofctl('parse-flow', formatRule(rule))));
});

test.each([
  ['ct(commit)', 'use learn, load, move'],
  ['load:256->reg0[0..7]', '256 does not fit into 8 bits'],
  ['load:010->reg0', '"010" is not a number'],
  ['load:10.0.0.1->ip_dst', '"10.0.0.1" is not a number'],
  ['load:1', 'lacks "->"'],
  ['load:reg1->reg0', 'load takes a value'],
  ['move:eth_src->reg0', 'eth_src has 48 bits, and its destination 32'],
  ['output:eth_dst[40..48]', 'eth_dst has the bits 0..47'],
  ['output:eth_dest', '"eth_dest" is no field'],
  ['resubmit(,2,ct)', 'a port, a table or both'],
  ['learn(limit=3)', '"limit" is no field'],
])('%s is refused: %s', (text, reason) => {
  expect(() => parseExtensions(text)).toThrow(reason);
});

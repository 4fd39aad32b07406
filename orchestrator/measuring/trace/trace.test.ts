import { describe, expect, test } from 'vitest';
import { effectsOf, flowKey } from './frame.js';
import { readFrameKind } from './frame-kinds.js';
import { readPorts, readTraceOutput } from './trace-output.js';
import { verdictOn } from './verdict.js';

describe('datapath actions', () => {
  const ETH = 'eth(src=02:00:00:00:00:01,dst=02:00:00:00:00:02)';
  const IP = 'eth_type(0x800),ipv4(dst=10.0.0.1,tos=3)';
  const headers = { eth: { src: '02:00:00:00:00:01', dst: '02:00:00:00:00:02' }, ipv4: { dst: '10.0.0.1', tos: '3' } };
  const sent = (actions) =>
    effectsOf(actions, { headers, vlans: [], labels: [], ethType: 0x800 }).map((effect) =>
      effect.kind === 'output' ? `${effect.port} ${flowKey(effect.frame)}` : effect.kind,
    );

  test('each port gets the frame as it is then, and a clone changes only its own', () => {
    expect(sent('meter(0),clone(push_vlan(vid=5,pcp=0),1),2')).toEqual([
      `1 ${ETH},eth_type(0x8100),vlan(vid=5,pcp=0),encap(${IP})`,
      `2 ${ETH},${IP}`,
    ]);
  });

  test('a mask keeps the other bits', () => {
    expect(
      sent('set(eth(dst=0a:00:00:00:00:00/ff:00:00:00:00:00)),set(ipv4(dst=0.0.7.0/0.0.255.0,tos=0x10/0xfc)),1'),
    ).toEqual(['1 eth(src=02:00:00:00:00:01,dst=0a:00:00:00:00:02),eth_type(0x800),ipv4(dst=10.0.7.1,tos=19)']);
  });

  test('a label hides the payload until it is popped', () => {
    const push = 'push_mpls(label=5,tc=0,ttl=64,bos=1,eth_type=0x8847)';
    expect(sent(`${push},set(mpls(label=9)),1,pop_mpls(eth_type=0x800),2,recirc(0x1)`)).toEqual([
      `1 ${ETH},eth_type(0x8847),mpls(label=9,tc=0,ttl=64,bos=1)`,
      `2 ${ETH},${IP}`,
      'recirculate',
    ]);
  });

  test('nothing is guessed beyond an action that is not known', () => {
    expect(sent('userspace(pid=0,controller(reason=1)),ct(zone=1),2')).toEqual(['packet-in', 'unknown']);
  });
});

test("a switch's account gives each rule its own actions, and a lookup that misses does not decide", () => {
  const { frame, rules, decisive, datapathActions } =
    readTraceOutput(`Flow: tcp,in_port=1,vlan_tci=0x0000,nw_ttl=255,tp_dst=6633

bridge("br0")
-------------
 0. tcp,in_port=1, priority 2, cookie 0xc4
    goto_table:13
13. priority 1
    resubmit(,14)
    14. No match.
            drop
    output:NXM_NX_REG1[0..15]
     -> output port is 0
     >> Nonexistent output port
    resubmit(,15)
    15. No match.
            drop

Final flow: unchanged
Datapath actions: meter(1)
`);
  expect([frame, datapathActions]).toEqual(['tcp,in_port=1,tp_dst=6633', 'meter(1)']);
  expect(rules.map(({ rule }) => rule)).toEqual(['cookie=0xc4,priority=2,tcp,in_port=1', 'priority=1', null, null]);
  expect(decisive).toEqual({
    table: 13,
    rule: 'priority=1',
    actions: ['resubmit(,14)', 'output:NXM_NX_REG1[0..15]', 'resubmit(,15)'],
    remarks: ['Nonexistent output port'],
  });
});

test('an output that is refused does not decide, and the actions of a clone are listed once', () => {
  const { rules, decisive } = readTraceOutput(`bridge("br0")
-------------
 0. priority 1
    clone(resubmit(,3))
    resubmit(,3)
     3. priority 3
            output:1
    goto_table:7
 7. priority 7
    output:9
     >> Nonexistent output port

`);
  expect([rules[0].actions, decisive.table]).toEqual([['clone(resubmit(,3))', 'goto_table:7'], 3]);
});

test("a datapath's ports are not the bridge's", () => {
  const printed = 'netdev@ovs-netdev: hit:2 missed:2\n  br0:\n    br0 65534/3: (tap)\n    eth7 7/1: (system)\n';
  expect(Object.fromEntries(readPorts(printed))).toEqual({ 3: 'LOCAL', 1: 7 });
});

describe('the verdict', () => {
  /** Each hop's exits: the hops that it forwards to, or a fate. */
  const verdict = (exitsOf, distances = {}) =>
    verdictOn(
      exitsOf.map((exits, index) => ({
        ...{ switch: `S${index}`, inPort: 1, frame: 'arp', decisive: 0 },
        rules: [{ table: 0, rule: null, actions: [], remarks: [] }],
        exits: exits.map((exit) => ({
          port: 1,
          ...(typeof exit === 'number' ? { fate: 'forwarded', hop: exit } : { fate: exit }),
        })),
      })),
      'C1',
      new Map(Object.entries(distances)),
    );

  test('two copies that meet are no loop', () => {
    expect(verdict([[1, 2], [3], [3], ['delivered']])).toMatchObject({ outcome: 'delivered', way: [0, 1, 3] });
  });

  test('a loop counts even if a copy arrives, and if two copies enter it at once', () => {
    const { outcome, summary } = verdict([[1, 2, 'delivered'], [2], [1]]);
    expect([outcome, summary]).toEqual([
      'loop',
      expect.stringContaining('round S1 > S2 > S1, though a copy reaches C1'),
    ]);
  });

  test('of a flood that dies, the copy that came nearest tells', () => {
    expect(verdict([[1, 2], [], [3], []], { S0: 2, S1: 1, S2: 3, S3: 4 })).toMatchObject({
      outcome: 'dropped',
      way: [0, 1],
    });
  });
});

test.each([
  ['dchp', 'Did you mean "dhcp"'],
  ['tcp', 'as in tcp:5001'],
  ['udp:65536', 'from 1 to 65535'],
])('--frame %s is refused', (text, mend) => {
  expect(() => readFrameKind(text)).toThrow(mend);
});

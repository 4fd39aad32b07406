import { EventEmitter, once } from 'node:events';
import { execa } from 'execa';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import type { NodeProcess } from '../orchestrator/lab/lab.js';
import { encodeLldp } from '../protocols/lldp.js';
import { decode, encode, MessageStream } from '../protocols/openflow/codec.js';
import { output, Port } from '../protocols/openflow/rule.js';
import { formatGroup, formatMeter, formatRule } from '../protocols/openflow/text.js';
import { labForFile, plainSwitch, spawnScript } from './plain-lab.js';

const MAC = '02:00:00:00:00:01';
const set = (field) => ({ kind: 'set-field', field });
const oneLine = (text) => text.trim().replace(/\s+/g, ' ');
const frame = encodeLldp({ chassis: MAC, port: 1 });

const meter = { id: 3, packetsPerSecond: 100, burst: 20 };
const groups = [
  {
    id: 1,
    type: 'fast-failover',
    buckets: [
      { watchPort: 1, actions: [output(1)] },
      { watchPort: 2, actions: [output(Port.inPort), output(Port.local)] },
    ],
  },
  {
    id: 2,
    type: 'all',
    buckets: [
      {
        actions: [
          { kind: 'push-vlan' },
          set({ vlan: 5 }),
          set({ vlanPcp: 7 }),
          { kind: 'set-queue', queue: 1 },
          output(2),
        ],
      },
      {
        actions: [
          { kind: 'set-ttl', ttl: 9 },
          { kind: 'dec-ttl' },
          set({ ipDscp: 46 }),
          set({ ipDst: '10.0.0.1' }),
          set({ ethDst: MAC }),
          output(Port.controller),
        ],
      },
      { actions: [] },
    ],
  },
  {
    id: 3,
    type: 'indirect',
    buckets: [{ actions: [{ kind: 'pop-vlan' }, set({ metadata: 26 }), { kind: 'group', group: 1 }] }],
  },
];
/** Between them they hold every field and every action. */
const rules = [
  { match: {}, actions: [] },
  {
    match: { inPort: Port.local, vlan: 'none' },
    actions: [{ kind: 'push-vlan' }, set({ vlan: 5 }), set({ vlanPcp: 3 }), output(1)],
  },
  {
    match: { inPort: 1, vlan: 5, vlanPcp: 3 },
    actions: [{ kind: 'pop-vlan' }, output(Port.inPort), output(Port.local)],
  },
  { match: { vlan: 0 }, meter: 3, actions: [] },
  {
    match: { ethDst: '01:00:00:00:00:00/01:00:00:00:00:00', ethSrc: MAC },
    meter: 3,
    actions: [set({ metadata: 2 ** 40 })],
    gotoTable: 2,
  },
  {
    table: 2,
    match: { metadata: 2 ** 40 },
    actions: [output(Port.all), output(Port.flood), output(Port.normal)],
    idleTimeout: 600,
    hardTimeout: 900,
  },
  { table: 1, match: { metadata: 0 }, actions: [], gotoTable: 2 },
  {
    match: { ethType: 0x800, ipProto: 6, ipSrc: '10.1.0.0/16', ipDst: '10.0.0.1', tcpSrc: 1, tcpDst: 6633 },
    actions: [{ kind: 'set-ttl', ttl: 7 }, set({ tcpDst: 22 }), output(Port.controller)],
  },
  {
    match: { ethType: 0x800, ipDscp: 46, ipProto: 17, udpSrc: 68, udpDst: 67 },
    actions: [
      { kind: 'dec-ttl' },
      set({ ipDscp: 8 }),
      set({ ipSrc: '10.0.0.9' }),
      { kind: 'set-queue', queue: 1 },
      { kind: 'group', group: 1 },
    ],
  },
  {
    match: {
      ethType: 0x806,
      arpOp: 1,
      arpSpa: '10.0.0.1',
      arpTpa: '10.0.0.0/8',
      arpSha: MAC,
      arpTha: '02:00:00:00:00:00/ff:00:00:00:00:00',
    },
    actions: [set({ arpOp: 2 }), set({ arpTha: MAC }), set({ arpSpa: '10.0.0.2' }), set({ ethSrc: MAC }), output(2)],
  },
].map((rule, index) => ({ priority: index * 1000, cookie: index * 2 ** 36, ...rule }));

describe('ovs-ofctl ofp-print reads each request', () => {
  test.each([
    [{ type: 'hello' }, 'OFPT_HELLO', 'version bitmap: 0x04'],
    [{ type: 'echo-request', data: Buffer.from('abc') }, 'OFPT_ECHO_REQUEST', '3 bytes of payload'],
    [{ type: 'echo-reply', data: Buffer.alloc(0) }, 'OFPT_ECHO_REPLY', '0 bytes of payload'],
    [{ type: 'features-request' }, 'OFPT_FEATURES_REQUEST', ''],
    [{ type: 'set-config', missSendLength: 128 }, 'OFPT_SET_CONFIG', 'frags=normal miss_send_len=128'],
    [{ type: 'role-request', role: 'slave', generation: 9 }, 'OFPT_ROLE_REQUEST', 'role=secondary generation_id=9'],
    [{ type: 'barrier-request' }, 'OFPT_BARRIER_REQUEST', ''],
    [
      { type: 'flow-mod', command: 'add', rule: rules[5] },
      'OFPT_FLOW_MOD',
      'ADD table:2 priority=5000,metadata=0x10000000000 cookie:0x5000000000 idle:600 hard:900 actions=ALL,FLOOD,NORMAL',
    ],
    [
      { type: 'flow-mod', command: 'delete-strict', rule: rules[2] },
      'OFPT_FLOW_MOD',
      'DEL_STRICT priority=2000,in_port=1,dl_vlan=5,dl_vlan_pcp=3',
    ],
    [{ type: 'group-mod', command: 'modify', group: groups[1] }, 'OFPT_GROUP_MOD', `MOD ${formatGroup(groups[1])}`],
    [{ type: 'group-mod', command: 'delete', group: groups[0] }, 'OFPT_GROUP_MOD', 'DEL group_id=1'],
    [{ type: 'meter-mod', command: 'modify', meter }, 'OFPT_METER_MOD', `MOD ${formatMeter(meter)}`],
    [{ type: 'meter-mod', command: 'delete', meter }, 'OFPT_METER_MOD', 'DEL meter=3'],
    [
      { type: 'packet-out', inPort: Port.local, actions: [output(Port.table)], frame },
      'OFPT_PACKET_OUT',
      `in_port=LOCAL actions=TABLE data_len=${frame.length}`,
    ],
    [{ type: 'ports-request' }, 'OFPST_PORT_DESC request', 'port=ANY'],
    [{ type: 'flows-request' }, 'OFPST_FLOW request', ''],
    [{ type: 'flow-count-request', cookie: 0xb1 }, 'OFPST_AGGREGATE request', ''],
    [{ type: 'groups-request' }, 'OFPST_GROUP_DESC request', 'group_id=ALL'],
    [{ type: 'meters-request' }, 'OFPST_METER_CONFIG request', 'meter=all'],
  ])('%#: $type', async (request, name, details) => {
    const { all } = await execa('ovs-ofctl', ['ofp-print', encode(request, 42).toString('hex')], { all: true });
    expect(oneLine(all)).toContain(`${name} (OF1.3) (xid=0x2a): ${details}`.trim());
    expect(all).not.toMatch(/\*\*\*|WARN/);
  });
});

const lab = await labForFile();

describe('a real switch', () => {
  const cable = [
    { node: 'S1', port: 1 },
    { node: 'H1', port: 0 },
  ];
  const arrivals = new EventEmitter();
  let relay: NodeProcess;
  let inbox = [];

  async function receive(type) {
    while (!inbox.some((reply) => reply.type === type)) await once(arrivals, 'replies');
    return inbox.splice(0, inbox.findIndex((reply) => reply.type === type) + 1);
  }

  /** All that the switch says up to its answer to a barrier. */
  async function ask(...requests) {
    for (const request of [...requests, { type: 'barrier-request' }]) relay.stdin.write(encode(request, 1));
    return (await receive('barrier-reply')).slice(0, -1);
  }

  const list = async (kind) => (await ask({ type: `${kind}-request` })).flatMap((reply) => reply.items);
  const flowMods = (command, some) => some.map((rule) => ({ type: 'flow-mod', command, rule }));
  const byPriority = (some) => some.toSorted((a, b) => a.priority - b.priority);

  async function ofctl(args, input) {
    const result = await lab.exec('S1', ['ovs-ofctl', '-O', 'OpenFlow13', '--no-names', ...args], input);
    expect(result).toMatchObject({ exitCode: 0, stderr: '' });
    return result.stdout;
  }

  async function expectOurTables() {
    expect(byPriority(await list('flows'))).toEqual(rules);
    expect((await list('groups')).toSorted((a, b) => a.id - b.id)).toEqual(groups);
    expect(await list('meters')).toEqual([meter]);
  }

  beforeAll(async () => {
    await lab.add(
      [plainSwitch('S1', MAC, []), { kind: 'host', name: 'H1', mac: '02:00:00:00:00:02', address: '10.0.0.2/24' }],
      [cable],
    );
    relay = await spawnScript(
      lab,
      'S1',
      'process.stdin.pipe(net.connect("/run/openvswitch/br0.mgmt")).pipe(process.stdout)',
    );
    const stream = new MessageStream();
    relay.stdout.on('data', (chunk) => {
      inbox.push(...stream.push(chunk).map((message) => decode(message).reply));
      arrivals.emit('replies');
    });
    expect(await ask({ type: 'hello' })).toEqual([{ type: 'hello', speaks13: true }]);
  });

  beforeEach(async () => {
    for (const command of ['del-flows', 'del-groups', 'del-meters']) await ofctl([command, 'br0']);
    inbox = [];
  });

  test('tells who it is, and echoes', async () => {
    const data = Buffer.from('ping');
    expect(await ask({ type: 'features-request' }, { type: 'echo-request', data })).toEqual([
      { type: 'features-reply', mac: MAC },
      { type: 'echo-reply', data },
    ]);
    expect(await list('ports')).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ number: Port.local, name: 'br0', mac: MAC }),
        expect.objectContaining({ number: 1, name: 'eth1', speedKbps: 10_000_000 }),
      ]),
    );
  });

  test('holds what the codec sends, as the text describes it', async () => {
    const groupMods = groups.map((group) => ({ type: 'group-mod', command: 'add', group }));
    expect(await ask({ type: 'meter-mod', command: 'add', meter }, ...groupMods, ...flowMods('add', rules))).toEqual(
      [],
    );
    await expectOurTables();
    await lab.exec('S1', ['tee', '/run/rules'], rules.map(formatRule).join('\n'));
    expect(await ofctl(['diff-flows', 'br0', '/run/rules'])).toBe('');
    const dumpedGroups = (await ofctl(['dump-groups', 'br0'])).trim().split('\n').slice(1);
    expect(dumpedGroups.map(oneLine).sort()).toEqual(groups.map(formatGroup));
    expect(oneLine(await ofctl(['dump-meters', 'br0'])).split('): ')[1]).toBe(formatMeter(meter));
    await ask(
      ...flowMods(
        'delete-strict',
        rules.slice(1).map((rule) => ({ ...rule, cookie: 1 })),
      ),
    );
    expect(await list('flows')).toEqual([rules[0]]);
  });

  test('holds what the text describes, as the codec reads it', async () => {
    await ofctl(['add-meter', 'br0', formatMeter(meter)]);
    await ofctl(['add-groups', 'br0', '-'], groups.map(formatGroup).join('\n'));
    await ofctl(['add-flows', 'br0', '-'], rules.map(formatRule).join('\n'));
    await expectOurTables();
  });

  test('gives a loosely written match back with the same text', async () => {
    const match = { ipSrc: '10.1.2.3/16', ipDst: '0.0.0.0/0', ethType: 0x800, ethSrc: `${MAC}/ff:ff:ff:ff:ff:ff` };
    const rule = { table: 0, priority: 1, cookie: 0, match, actions: [], idleTimeout: 0 };
    await ask(...flowMods('add', [rule]));
    expect((await list('flows')).map(formatRule)).toEqual([formatRule(rule)]);
  });

  test('lists a rule with extensions, which can then be deleted', async () => {
    await ofctl([
      'add-flow',
      'br0',
      'tcp,reg0=1,tp_dst=0x100/0xff00,actions=learn(table=1,eth_src),output:1,write_metadata:1',
    ]);
    const found = await list('flows');
    expect(found).toMatchObject([
      { match: { ipProto: 6 }, actions: [{ kind: 'extension' }, output(1), { kind: 'extension' }] },
    ]);
    expect(await ask(...flowMods('delete-strict', found))).toEqual([]);
    expect(await list('flows')).toEqual([]);
  });

  test('lists only the entries whose cookie has the bits asked for', async () => {
    await ask(
      ...flowMods(
        'add',
        [0xb0, 0xc5, 0xe0].map((cookie, priority) => ({ ...rules[0], cookie, priority })),
      ),
    );
    const [{ items }] = await ask({ type: 'flows-request', cookieBits: 0xc0 });
    expect(items.map(({ cookie }) => cookie).sort()).toEqual([0xc5, 0xe0]);
  });

  test('lists a large table in parts', async () => {
    await ask(
      ...flowMods(
        'add',
        Array.from({ length: 1500 }, (_, priority) => ({ ...rules[0], priority })),
      ),
    );
    const parts = await ask({ type: 'flows-request' });
    expect(parts.map(({ more }) => more)).toEqual([true, false]);
    expect(parts.flatMap(({ items }) => items)).toHaveLength(1500);
  });

  test.each([
    ['BAD_MATCH/BAD_PREREQ', ...flowMods('add', [{ ...rules[0], match: { tcpDst: 22 } }])],
    ['BAD_ACTION/BAD_OUT_GROUP', ...flowMods('add', [rules[8]])],
    ['GROUP_MOD_FAILED/UNKNOWN_GROUP', { type: 'group-mod', command: 'modify', group: groups[0] }],
    ['METER_MOD_FAILED/UNKNOWN_METER', { type: 'meter-mod', command: 'modify', meter }],
  ])('answers %s', async (name, request) => {
    expect(await ask(request)).toMatchObject([{ type: 'error', name }]);
  });

  test('grants roles, and fences an old generation', async () => {
    const role = (name, generation) => ({ type: 'role-request', role: name, generation });
    expect(await ask(role('no-change', 0), role('master', 5), role('master', 4))).toMatchObject([
      { type: 'role-reply', role: 'equal', generation: -1 },
      { type: 'role-reply', role: 'master', generation: 5 },
      { type: 'error', name: 'ROLE_REQUEST_FAILED/STALE' },
    ]);
  });

  test('reports packets and ports', async () => {
    const rule = { priority: 1, cookie: 77, match: { ethType: 0x88cc }, actions: [output(Port.controller)] };
    await ask({ type: 'set-config', missSendLength: 0xffff }, ...flowMods('add', [rule]));
    relay.stdin.write(encode({ type: 'packet-out', inPort: 1, actions: [output(Port.table)], frame }, 1));
    expect((await receive('packet-in')).at(-1)).toEqual({ type: 'packet-in', inPort: 1, cookie: 77, frame });
    expect(await list('ports')).toContainEqual(expect.objectContaining({ number: 1, up: true, live: true }));
    await lab.setCable(cable, 'down');
    // Open vSwitch may clear LIVE in one message and report the lost carrier in the next.
    const nextStatus = async () => (await receive('port-status')).at(-1);
    let status = await nextStatus();
    while (status.port.up) status = await nextStatus();
    expect(status).toMatchObject({ reason: 'modify', port: { number: 1, live: false } });
  });
});

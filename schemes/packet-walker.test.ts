import { describe, expect, test } from 'vitest';
import { output, Port } from '../protocols/openflow/rule.js';
import { walk } from './packet-walker.js';

const rule = (match, actions, rest = {}) => ({ priority: 1, cookie: 0, match, actions, ...rest });
const always = (...actions) => [rule({}, actions)];
const ip = { ethType: 0x800, ethSrc: '02:00:00:00:00:01', ipDst: '10.1.2.3' };

/** A triangle. Each switch's port 1 leads to the next one's port 2, and A has the edge port 3. */
function triangle(rules, { groups = [], failed = {}, packet = ip, inPort = 3 } = {}) {
  const names = ['A', 'B', 'C'];
  const network = {
    tables: new Map(
      names.map((name) => [name, { rules: rules[name] ?? always(output(Port.local)), groups, meters: [] }]),
    ),
    links: names.map((name, i) => ({ a: { switch: name, port: 1 }, b: { switch: names[(i + 1) % 3], port: 2 } })),
    edgePorts: [{ switch: 'A', port: 3 }],
    failed,
  };
  const result = walk(network, { switch: 'A', inPort }, packet);
  return { ...result, reached: result.deliveries.map((delivery) => delivery.switch).join('') };
}

describe('matching', () => {
  test('the highest priority wins, and a miss drops', () => {
    const A = [rule({ inPort: 3 }, [output(1)]), rule({ inPort: 3, ethType: 0x800 }, [output(2)], { priority: 2 })];
    expect(triangle({ A })).toMatchObject({ reached: 'C', transmissions: 1, loops: false });
    expect(triangle({ A }, { packet: { ethType: 0x806 } }).reached).toBe('B');
    expect(triangle({ A }, { inPort: Port.local }).reached).toBe('');
  });

  test.each([
    [{ ipDst: '10.1.0.0/16' }, 'B'],
    [{ ipDst: '10.2.0.0/16' }, ''],
    [{ ethSrc: '02:00:00:00:00:00/ff:ff:00:00:00:00' }, 'B'],
    [{ ethSrc: '02:01:00:00:00:00/ff:ff:00:00:00:00' }, ''],
    [{ vlan: 'none' }, 'B'],
    [{ vlan: 0 }, ''],
    [{ tcpDst: 22 }, ''],
  ])('%o reaches "%s"', (match, reached) => {
    expect(triangle({ A: [rule(match, [output(1)])] }).reached).toBe(reached);
  });

  test('a tie is an error only when the rules differ and nothing outranks them', () => {
    const tied = (port) => [rule({ inPort: 3 }, [output(1)]), rule({ ethType: 0x800 }, [output(port)])];
    expect(() => triangle({ A: tied(2) })).toThrow(/A: two rules of equal priority/);
    expect(triangle({ A: tied(1) }).reached).toBe('B');
    expect(triangle({ A: [...tied(2), rule({}, [], { priority: 2 })] }).reached).toBe('');
  });

  test('metadata passes to the next table but not to the next switch', () => {
    const A = [
      rule({}, [{ kind: 'set-field', field: { metadata: 7 } }], { gotoTable: 2 }),
      rule({ metadata: 7 }, [output(1)], { table: 2 }),
    ];
    expect(triangle({ A, B: [rule({ metadata: 0 }, [output(Port.controller)])] }).deliveries).toEqual([
      { switch: 'B', port: Port.controller, packet: ip },
    ]);
  });
});

describe('actions', () => {
  test('only IN_PORT sends a packet back', () => {
    expect(triangle({ A: always(output(3)) }).reached).toBe('');
    expect(triangle({ A: always(output(Port.inPort)) }).deliveries).toMatchObject([{ switch: 'A', port: 3 }]);
  });

  test.each(['all', 'flood', 'normal'])('%s includes LOCAL and leaves out the ingress port', (name) => {
    expect(triangle({ A: always(output(Port[name])) }).reached).toBe('ABC');
  });

  test('dec-ttl at 1 stops the actions after it, and leaves ARP alone', () => {
    const A = always(output(1), { kind: 'dec-ttl' }, output(2));
    expect(triangle({ A }, { packet: { ...ip, ttl: 1 } }).reached).toBe('B');
    expect(triangle({ A }, { packet: { ...ip, ttl: 2 } }).deliveries.map(({ packet }) => packet.ttl)).toEqual([2, 1]);
    expect(triangle({ A }, { packet: { ethType: 0x806, ttl: 1 } }).reached).toBe('BC');
  });

  test('a tag is pushed, matched and popped', () => {
    const A = always({ kind: 'push-vlan' }, { kind: 'set-field', field: { vlan: 5 } }, output(1));
    const B = [rule({ vlan: 5 }, [output(Port.local), { kind: 'pop-vlan' }, output(1)])];
    expect(triangle({ A, B }).deliveries.map(({ packet }) => packet)).toEqual([{ ...ip, vlan: 5 }, ip]);
  });

  test('each bucket works on its own copy', () => {
    const buckets = [{ actions: [{ kind: 'set-ttl', ttl: 9 }, output(1)] }, { actions: [output(2)] }];
    const { deliveries } = triangle(
      { A: always({ kind: 'group', group: 1 }) },
      { groups: [{ id: 1, type: 'all', buckets }] },
    );
    expect(deliveries.map(({ packet }) => packet.ttl)).toEqual([9, undefined]);
  });

  test.each([
    [{}, 'B'],
    [{ links: [0] }, 'C'],
    [{ switches: ['B'] }, 'C'],
    [{ links: [0, 2] }, ''],
    [{ switches: ['A'] }, ''],
  ])('fast failover with %o failed reaches "%s"', (failed, reached) => {
    const buckets = [1, 2].map((port) => ({ watchPort: port, actions: [output(port)] }));
    const groups = [{ id: 1, type: 'fast-failover', buckets }];
    expect(triangle({ A: always({ kind: 'group', group: 1 }) }, { groups, failed }).reached).toBe(reached);
  });

  test('what it cannot follow is an error', () => {
    expect(() => triangle({ A: always({ kind: 'group', group: 4 }) })).toThrow('A has no group 4');
    expect(() => triangle({ A: always({ kind: 'extension', text: 'ct(commit)' }) })).toThrow('cannot follow');
    expect(() => triangle({ A: [rule({}, [], { gotoTable: 0 })] })).toThrow('cannot go to table 0');
  });
});

describe('loops', () => {
  const everywhere = (rules) => ({ A: rules, B: rules, C: rules });

  test('flooding a cycle loops until a link fails', () => {
    const flood = everywhere(always(output(Port.flood)));
    expect(triangle(flood).loops).toBe(true);
    expect(triangle(flood, { failed: { links: [1] } })).toMatchObject({ loops: false, reached: 'ABC' });
  });

  test('a falling TTL does not hide a loop', () => {
    expect(triangle(everywhere(always({ kind: 'dec-ttl' }, output(1)))).loops).toBe(true);
  });

  test('two copies on one link are no loop', () => {
    expect(triangle({ A: always(output(1), output(1)) })).toMatchObject({
      loops: false,
      reached: 'BB',
      transmissions: 2,
    });
  });

  test('a storm in a full mesh ends', () => {
    const names = Array.from({ length: 8 }, (_, i) => String(i));
    const end = (from, to) => ({ switch: from, port: Number(to) + 1 });
    const network = {
      tables: new Map(names.map((name) => [name, { rules: always(output(Port.flood)), groups: [], meters: [] }])),
      links: names.flatMap((a, i) => names.slice(i + 1).map((b) => ({ a: end(a, b), b: end(b, a) }))),
      edgePorts: [],
    };
    expect(walk(network, { switch: '0', inPort: Port.local }, ip).loops).toBe(true);
  });
});

describe('MPLS and extensions', () => {
  const extension = (text) => ({ kind: 'extension', text });
  const push = (mplsLabel) => [{ kind: 'push-mpls' }, { kind: 'set-field', field: { mplsLabel } }];
  const through = (rules, packet) => {
    const tables = new Map([['A', { rules: rules.map((each) => ({ priority: 1, match: {}, ...each })), groups: [] }]]);
    const edgePorts = [1, 2, 3].map((port) => ({ switch: 'A', port }));
    return walk({ tables, links: [], edgePorts }, { switch: 'A', inPort: 1 }, packet).deliveries;
  };

  test('labels are a stack', () => {
    const pop = (ethType) => ({ kind: 'pop-mpls', ethType });
    const actions = [...push(5), ...push(6), output(2), pop(0x8847), output(2), pop(0x800), output(2)];
    expect(through([{ actions }], { ethType: 0x800 }).map(({ packet }) => packet)).toEqual([
      { ethType: 0x8847, mplsLabel: 6, mplsTc: 0, mplsBos: 0, innerLabels: [5] },
      { ethType: 0x8847, mplsLabel: 5, mplsTc: 0, mplsBos: 1, innerLabels: [] },
      { ethType: 0x800 },
    ]);
  });

  test('bits move through a register, and name the port', () => {
    const rules = [
      { actions: [extension('resubmit(,1),output:reg0[0..3]')] },
      { table: 1, actions: [extension('move:eth_dst[4..7]->reg0[0..3],load:0xa->eth_dst[40..43]')] },
    ];
    expect(through(rules, { ethDst: '02:00:00:00:00:31' })).toEqual([
      { switch: 'A', port: 3, packet: { ethDst: '0a:00:00:00:00:31' } },
    ]);
    expect(() => through([{ actions: [extension('resubmit(,0)')] }], {})).toThrow('without end');
  });
});

import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { output } from '../../protocols/openflow/rule.js';
import { Cookie, Plan } from '../../schemes/plan.js';
import { HeldTables } from './held-tables.js';
import { Reconciler } from './reconciler.js';

const rule = (ipDst, port, more = {}) => ({
  priority: 5,
  cookie: Cookie.path,
  match: { ethType: 0x800, ipDst },
  actions: [output(port)],
  ...more,
});
const FLOW_CACHE_MS = 10;
const BYTES_A_RULE = 140;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function network(held, roundTripsMs = {}) {
  const [sent, barriers] = [[], new Map()];
  const reconciler = new Reconciler(
    { flowCache: FLOW_CACHE_MS, drain: 200 },
    () => {},
    () => {},
  );
  for (const [id, rules] of Object.entries(held)) {
    const channel = {
      id,
      roundTripMs: roundTripsMs[id] ?? 0,
      bytesSent: 0,
      send(request) {
        channel.bytesSent += BYTES_A_RULE;
        sent.push(`${id} ${request.command} ${request.rule?.match.ipDst ?? request.type}`);
      },
      ask: () => new Promise((resolve) => barriers.set(id, resolve)),
    };
    reconciler.manage(channel, new HeldTables({ rules, groups: [], meters: [] }));
  }
  const apply = (wanted, pausesMs = [], dataRoutes = []) => {
    const plan = Object.assign(new Plan(), { pausesMs: new Map(pausesMs), dataRoutes });
    for (const [id, tables] of Object.entries(wanted))
      Object.assign(plan.of(id), Array.isArray(tables) ? { rules: tables } : tables);
    reconciler.apply(plan);
    return sent.splice(0);
  };
  const wait = async (ms) => {
    await vi.advanceTimersByTimeAsync(ms);
    return sent.splice(0);
  };
  const confirm = (id, thenMs = FLOW_CACHE_MS) => {
    barriers.get(id)();
    return wait(thenMs);
  };
  return { reconciler, apply, confirm, wait };
}

test('rewrites no rule that is right, and leaves boot rules and learned entries alone', () => {
  const foreign = [rule('10.0.0.8', 1, { cookie: Cookie.boot }), rule('10.0.0.9', 1, { cookie: Cookie.learned })];
  const { apply, reconciler } = network({ A: [rule('10.0.0.1', 1), ...foreign] });
  expect(apply({ A: [rule('10.0.0.1', 1, { step: 3 })] })).toEqual([]);
  expect(reconciler.idle).toBe(true);
});

test('sends a step only when every switch has confirmed the one before, and removes last', async () => {
  const { apply, confirm, reconciler } = network({ A: [rule('10.0.0.9', 1)], B: [] });
  expect(apply({ A: [rule('10.0.0.1', 1), rule('10.0.0.2', 1, { step: 2 })], B: [rule('10.0.0.1', 1)] })).toEqual([
    'A add 10.0.0.1',
    'B add 10.0.0.1',
  ]);
  expect(await confirm('A')).toEqual([]);
  expect(await confirm('B')).toEqual(['A add 10.0.0.2']);
  expect(await confirm('A')).toEqual(['A delete-strict 10.0.0.9']);
  expect(reconciler.idle).toBe(false);
  await confirm('A');
  expect(reconciler.idle).toBe(true);
});

test('nothing relies on a confirmed rule before the flow cache has followed it', async () => {
  const { apply, confirm, wait, reconciler } = network({ A: [] });
  const [onFirst, onWiped] = [vi.fn(), vi.fn()];
  apply({ A: [rule('10.0.0.1', 1), rule('10.0.0.2', 1, { step: 1 })] });
  reconciler.inForce('A').then(onFirst);
  const stranger = { id: 'B', send() {}, ask: async () => {} };
  reconciler.wipe(stranger, new HeldTables({ rules: [rule('10.0.0.9', 1)], groups: [], meters: [] })).then(onWiped);
  const calls = () => [onFirst, onWiped].map(({ mock }) => mock.calls.length);

  expect([await confirm('A', FLOW_CACHE_MS - 1), calls()]).toEqual([[], [0, 0]]);
  expect([await wait(1), calls()]).toEqual([['A add 10.0.0.2'], [1, 1]]);
  await confirm('A', FLOW_CACHE_MS - 1);
  expect(reconciler.idle).toBe(false);
  await wait(1);
  expect(reconciler.idle).toBe(true);
});

test('who waits for a switch is not kept waiting by what it is sent later', async () => {
  const { apply, confirm, wait, reconciler } = network({ A: [] });
  const onFirst = vi.fn();
  apply({ A: [rule('10.0.0.1', 1)] });
  reconciler.inForce('A').then(onFirst);
  await confirm('A', 1);
  apply({ A: [rule('10.0.0.1', 1), rule('10.0.0.2', 1)] });
  await wait(FLOW_CACHE_MS);
  expect(onFirst).toHaveBeenCalled();
});

test('writes the rules of one step from the highest priority down', () => {
  const rules = [rule('10.0.0.1', 1), rule('10.0.0.2', 1, { priority: 9 })];
  expect(network({ A: [] }).apply({ A: rules })).toEqual(['A add 10.0.0.2', 'A add 10.0.0.1']);
});

test('a new plan stops waiting for a switch that died', () => {
  const { apply } = network({ A: [], B: [] });
  const later = [rule('10.0.0.2', 1, { step: 1 })];
  expect(apply({ A: later, B: [rule('10.0.0.1', 1)] })).toEqual(['B add 10.0.0.1']);
  expect(apply({ A: later })).toEqual(['A add 10.0.0.2']);
});

test('writes meters and groups before the rules that use them', () => {
  const tables = {
    rules: [rule('10.0.0.1', 1)],
    groups: [{ id: 1, type: 'all', buckets: [] }],
    meters: [{ id: 100, packetsPerSecond: 1, burst: 1 }],
  };
  expect(network({ A: [] }).apply({ A: tables })).toEqual(['A add meter-mod', 'A add group-mod', 'A add 10.0.0.1']);
});

test("removes a flow's outdated rule for one port together with the change that it would hide", () => {
  const fromPort = rule('10.0.0.1', 2, { priority: 6, match: { inPort: 3, ethType: 0x800, ipDst: '10.0.0.1' } });
  const { apply } = network({ A: [rule('10.0.0.1', 1), fromPort] });
  expect(apply({ A: [rule('10.0.0.1', 4, { step: 1 })] })).toEqual(['A add 10.0.0.1', 'A delete-strict 10.0.0.1']);
});

test('a rule takes its step for new rules only where it replaces none', async () => {
  const { apply, confirm } = network({ A: [rule('10.0.0.1', 1)], B: [] });
  const wanted = [rule('10.0.0.1', 2, { step: 5, stepIfNew: 1 })];
  expect(apply({ A: wanted, B: wanted })).toEqual(['B add 10.0.0.1']);
  expect(await confirm('B')).toEqual(['A add 10.0.0.1']);
});

test('a large step goes out as fast as it is confirmed, and whole before the next', async () => {
  const ids = Array.from({ length: 30 }, (_, index) => `S${index}`);
  const rules = Array.from({ length: 90 }, (_, index) => rule(`10.0.0.${index}`, 1, { step: 1 }));
  const { apply, confirm } = network(Object.fromEntries(ids.map((id) => [id, []])));
  const wanted = Object.fromEntries(ids.map((id) => [id, [...rules, rule('10.0.9.9', 1, { step: 2 })]]));
  // Each write takes nine frames, so the twelfth fills the window.
  expect(apply(wanted)).toHaveLength(12 * 90);
  for (const id of ids.slice(0, 18)) expect(await confirm(id, 0)).toHaveLength(90);
  for (const id of ids.slice(18, 29)) expect(await confirm(id)).toEqual([]);
  expect(await confirm('S29')).toHaveLength(30);
});

test('removals wait for the pause that follows a step', async () => {
  const { apply, confirm, wait } = network({ A: [rule('10.0.0.1', 1)] });
  apply({ A: [rule('10.0.0.2', 1, { step: 1 })] }, [[1, 100]]);
  expect(await confirm('A')).toEqual([]);
  expect([await wait(99), await wait(1)]).toEqual([[], ['A delete-strict 10.0.0.1']]);
});

test("only the removal of a data flow's old path waits for it to drain", async () => {
  const dataRoutes = [{ from: '10.20.0.1', to: '10.20.0.2', path: [] }];
  const data = rule('10.20.0.2', 1, { cookie: Cookie.data });
  const { apply, confirm, wait } = network({ A: [rule('10.0.0.1', 1), data] });
  apply({ A: [rule('10.0.0.2', 1), data] }, [], dataRoutes);
  expect([await confirm('A'), await confirm('A')]).toEqual([['A delete-strict 10.0.0.1'], []]);

  apply({ A: [rule('10.0.0.2', 2), rule('10.0.0.3', 1, { step: 1 })] }, [], dataRoutes);
  expect([await confirm('A'), await confirm('A')]).toEqual([['A add 10.0.0.3'], []]);
  expect([await wait(199), await wait(1)]).toEqual([[], ['A delete-strict 10.20.0.2']]);
});

test("a port's change waits for the flow cache only on a switch with fast-failover groups", async () => {
  const { apply, wait, reconciler } = network({ A: [], B: [] });
  apply({ A: { groups: [{ id: 1, type: 'fast-failover', buckets: [] }] } });
  const done = [];
  for (const id of ['A', 'B']) reconciler.failedOver(id).then(() => done.push(id));
  await wait(FLOW_CACHE_MS - 1);
  expect(done).toEqual(['B']);
  await wait(1);
  expect(done).toEqual(['B', 'A']);
});

test('knows what each switch was sent, and how much of it is unconfirmed, also once the switch is gone', async () => {
  const { apply, confirm, reconciler } = network({ A: [], B: [] });
  const rules = [rule('10.0.0.1', 1), rule('10.0.0.2', 1, { step: 1 })];
  apply({ A: rules, B: rules });
  await confirm('A');
  reconciler.release('B');
  const written = [...reconciler.written].map(([id, { held, unconfirmed }]) => [id, held.all().rules, unconfirmed]);
  expect(written).toEqual([
    ['A', [rules[0]], 0],
    ['B', [rules[0]], 1],
  ]);
});

test('removes rules from the lowest priority up, so that half a batch uncovers none of them', () => {
  const { apply } = network({ A: [rule('10.0.0.1', 1, { priority: 9 }), rule('10.0.0.2', 1)] });
  expect(apply({ A: [] })).toEqual(['A delete-strict 10.0.0.2', 'A delete-strict 10.0.0.1']);
});

test('writes to the farthest switch first, and to a near one when an answer has made room', async () => {
  const { apply, confirm } = network({ near: [], far: [], middle: [] }, { near: 1, far: 40, middle: 20 });
  const rules = Array.from({ length: 600 }, (_, n) => rule(`10.0.${n >> 8}.${n & 255}`, 1, { step: 1 }));
  const writtenTo = (sent) => [...new Set(sent.map((line) => line.split(' ')[0]))];
  expect(writtenTo(apply({ near: rules, far: rules, middle: rules }))).toEqual(['far', 'middle']);
  expect(writtenTo(await confirm('middle'))).toEqual(['near']);
});

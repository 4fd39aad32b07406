import { describe, expect, test } from 'vitest';
import { loadScenario } from '../../scenario/load.js';
import { judgeHost } from './verdict.js';

const QUIET = { cores: 2, lab: 0.2, busiest: 0.1, idle: 1.8, stolen: 0, runnable: 0.2, stallMs: 1 };
const FULL = { lab: 2, idle: 0, runnable: 12 };

/** Twenty seconds: a bootstrap of five, and a link that goes down at the tenth and settles in 400 ms. */
async function judge(useAt, { settings = [], scenario = {}, lab = {}, result: changed = {} } = {}) {
  const samples = Array.from({ length: 200 }, (_, index) => 100 * index).map((from) => ({
    ...QUIET,
    from,
    to: from + 100,
    ...useAt(from),
  }));
  const result = {
    status: 'passed',
    environment: {},
    notes: [],
    network: {},
    metrics: { coldStartMs: 5000, gbctMs: 4000 },
    events: [{ kind: 'campaign', steps: [{ kind: 'link-down', target: 'S1-S2', atMs: 9000, settledMs: 400 }] }],
    ...changed,
  };
  await judgeHost(
    result,
    { ...loadScenario('line-4.yaml', settings), ...scenario },
    { slowdown: 4, now: () => 20_000, hostSamples: async () => samples, ...lab },
    { controllersStartedAt: 0, origin: 1000 },
  );
  return { ...result.environment, notes: result.notes };
}

const between = (from, to, use) => (at) => (at >= from && at < to ? use : {});

test('a lab with room to spare is not host-bound', async () => {
  expect(await judge(() => ({}))).toMatchObject({ slowdown: 4, hostBound: false, notes: [], host: { waitedMs: 500 } });
});

test.each([
  ['the hypervisor', { lab: 0.45, idle: 0.6, stolen: 0.95 }, { stolen: 0.47 }],
  ['other programs', { lab: 0.3, idle: 0, runnable: 4.5 }, { others: 0.85 }],
  ['ibctl itself, which is no other program,', { lab: 1.4, harness: 0.5, idle: 0, runnable: 8 }, { others: 0.05 }],
  ['one program of its own, among many idle cores', { cores: 64, lab: 0.9, busiest: 0.9, idle: 63.1 }, { others: 0 }],
])('a lab that is held up by %s is', async (_, use, shares) => {
  const verdict = await judge(between(0, 5000, use));
  expect(verdict).toMatchObject({ hostBound: true, host: { worst: 'bootstrap', ...shares } });
  expect(verdict.notes[0]).toMatch(/^Before you publish.* run again.* host-bound at slowdown 4/);
});

test('a lab that is slow enough does not mind other programs', async () => {
  expect(await judge(() => ({ lab: 0.08, busiest: 0.04, idle: 0, runnable: 4.2 }))).toMatchObject({ hostBound: false });
});

test('a burst counts within a measured span, though the mean over the run hides it, and not outside one', async () => {
  expect(await judge(between(10_000, 10_300, FULL))).toMatchObject({
    hostBound: true,
    host: { worst: 'link-down S1-S2' },
  });
  expect(await judge(between(6000, 9000, FULL))).toMatchObject({ hostBound: false });
});

describe('of a silent link that takes a second, under probes', () => {
  const probed = { events: [{ kind: 'link-silent', target: 'S1-S2', atMs: 9000, settledMs: 1000, probes: {} }] };
  const using = (before, during) => (at) => {
    const lab = at < 9900 || at >= 11_000 ? QUIET.lab : at < 10_000 ? before : during;
    return { lab, idle: 2 - lab };
  };

  test.each([
    ['the load that the probes bring is no waiting', 0.8, 0.8, 0.33],
    ['what the event adds must do with the cores that are left', 0.8, 1.4, 1.67],
    ['the same load is waiting if it came with the event', 0, 0.8, 1.33],
    ['a steady load is waiting too, past half the cores', 1.6, 1.6, 2],
  ])('%s', async (_, before, during, strain) => {
    expect((await judge(using(before, during), { result: probed })).host.strain).toBe(strain);
  });

  test('nothing is let off where no calm was sampled', async () => {
    const unprobed = { events: [{ ...probed.events[0], probes: null }] };
    for (const setUp of [{ result: unprobed }, { result: probed, lab: { slowdown: 1 } }])
      expect((await judge(using(0.8, 0.8), setUp)).host.strain).toBe(1.33);
  });
});

test('a run that failed is judged to its end', async () => {
  expect(await judge(between(12_000, 20_000, FULL), { result: { status: 'failed' } })).toMatchObject({
    hostBound: true,
  });
});

test("one stall counts if it outlasts BFD's interval", async () => {
  const stall = between(10_000, 10_100, { stallMs: 25 });
  expect(await judge(stall)).toMatchObject({ hostBound: false });
  const { hostBound, notes } = await judge(stall, { scenario: { bfdIntervalMs: 10 } });
  expect([hostBound, notes[0]]).toEqual([true, expect.stringContaining('held up by the host for up to 25ms')]);
});

test.each([
  [['scheme=ibab'], true],
  [['scheme=ibab', 'links.delay=1ms'], false],
  [['scheme=wave'], false],
])('a bootstrap of %j that fills the cores is said to wait only for the CPU: %s', async (settings, allCpu) => {
  const { host, notes } = await judge(between(0, 5000, FULL), { settings });
  expect([host.allCpu, notes.some((note) => note.includes('waited only for the CPU'))]).toEqual([allCpu, allCpu]);
});

test('so is one too short for the samples to show, but not one that waits on timers of its own', async () => {
  const settings = ['scheme=ibab'];
  const result = { metrics: { coldStartMs: 1080, gbctMs: 80 } };
  expect(await judge(() => ({}), { settings, result })).toMatchObject({ hostBound: false, host: { allCpu: true } });
  expect(await judge(() => ({}), { settings })).toMatchObject({ host: { allCpu: false } });
});

test('auto says so where the clock cannot be slowed', async () => {
  const { notes, host } = await judge(() => ({}), { lab: { slowdown: 1, clockObstacle: 'no compiler' } });
  expect([notes, host.canSlow]).toEqual([[expect.stringMatching(/ran in real time.*no compiler/)], false]);
});

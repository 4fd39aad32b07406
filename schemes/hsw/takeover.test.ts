import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { graphOf } from '../../topologies/sample-graphs.fixture.js';
import { realMachine } from '../machine/real-machine.js';
import { viewOf } from '../network-view.fixture.js';

import { IN_BAND_OFF, RSTP_OFF } from './commands.js';
import { progressOf } from './progress.js';
import { Takeover } from './takeover.js';

const TIMER_MS = 3000;
const line = viewOf(graphOf('1-2'));
const [first, second] = line.switches.map(({ id }) => id);

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** A leader of the line whose switches confirm a plan only when told to. */
function lead(stage = null, view = line, leased = [], store = new Map()) {
  const office = new AbortController();
  const leader = { stage, commands: [], sought: [], confirm: () => {}, depose: () => office.abort() };
  leader.takeover = new Takeover(
    {
      signal: office.signal,
      clock: realMachine(undefined, office.signal).clock,
      view: () => ({ ...view, stage: leader.stage }),
      timers: { controllerProbe: 500, round: 500 },
      recall: () => new Map(store),
      remember: async (_, key, value) => store.set(key, structuredClone(value)),
      leases: () => leased.map((mac) => ({ mac })),
      probeLinks: () => {},
      seek: (id) => leader.sought.push(id),
      log: () => {},
      setStage: (next) => (leader.stage = next),
      replan: () => new Promise((resolve) => (leader.confirm = resolve)),
      ssh: async (_, command) => leader.commands.push(command),
    },
    TIMER_MS,
  );
  return leader;
}

async function join({ takeover }, id) {
  takeover.expect(id);
  await takeover.managed(id);
}

test("Sakic's Figure 1: in-band mode off, the timer that each switch restarts, fences, RSTP off", async () => {
  const leader = lead();
  await join(leader, first);
  await vi.advanceTimersByTimeAsync(TIMER_MS - 1);
  await join(leader, second);
  await vi.advanceTimersByTimeAsync(TIMER_MS - 1);
  expect(leader.stage).toBeNull();

  await vi.advanceTimersByTimeAsync(1);
  expect(progressOf(leader).fenced).toEqual({ [first]: [1], [second]: [1] });
  expect(leader.commands).toEqual([IN_BAND_OFF, IN_BAND_OFF]);

  leader.confirm();
  await vi.waitFor(() => expect(progressOf(leader)).toEqual({ fenced: {}, resilient: [first, second] }));
  expect(leader.commands.slice(2)).toEqual([RSTP_OFF, RSTP_OFF]);
  expect(leader.takeover.busy).toBe(false);
});

test('a switch that has an address and never connects holds the others up for a while only, and is then sought', async () => {
  const leader = lead();
  for (const id of [first, second]) await join(leader, id);
  leader.takeover.expect('02:00:00:00:00:09');
  await vi.advanceTimersByTimeAsync(2 * TIMER_MS);
  expect(leader).toMatchObject({ stage: null, sought: [] });
  await vi.advanceTimersByTimeAsync(15_000);
  expect(Object.keys(progressOf(leader).fenced)).toEqual([first, second]);
  expect(leader.sought).toEqual(['02:00:00:00:00:09']);
});

test.each([
  ['the timer', [first, second], TIMER_MS],
  ['the wait for a switch', [first, second, '02:00:00:00:00:09'], 15_000],
])('another replica that takes the lead goes on with %s, and does not begin it anew', async (_, leased, waitMs) => {
  const store = new Map();
  const earlier = lead(null, line, [], store);
  for (const id of leased) earlier.takeover.expect(id);
  for (const id of [first, second]) await earlier.takeover.managed(id);
  await vi.advanceTimersByTimeAsync(waitMs - 1000);
  earlier.depose();
  await vi.advanceTimersByTimeAsync(700);

  const leader = lead(null, line, leased, store);
  for (const id of [first, second]) await leader.takeover.managed(id);
  await vi.advanceTimersByTimeAsync(999);
  expect(leader.stage).toBeNull();
  await vi.advanceTimersByTimeAsync(1);
  expect(Object.keys(progressOf(leader).fenced)).toEqual([first, second]);
});

test('nor does the wait begin anew when the switch leaves the view that the leader took over', async () => {
  const view = { ...line };
  const leader = lead(null, view, [first, second]);
  await leader.takeover.managed(first);
  await vi.advanceTimersByTimeAsync(TIMER_MS);
  Object.assign(view, { switches: line.switches.slice(0, 1), links: [] });
  leader.takeover.advance();
  await vi.advanceTimersByTimeAsync(15_000 - TIMER_MS - 1);
  expect(leader.stage).toBeNull();
  await vi.advanceTimersByTimeAsync(1);
  expect(Object.keys(progressOf(leader).fenced)).toEqual([first]);
});

test('a switch that is lost as the fences go up takes them down again, and RSTP gets time to lead to it', async () => {
  const view = { ...line };
  const leader = lead(null, view);
  for (const id of [first, second]) await join(leader, id);
  await vi.advanceTimersByTimeAsync(TIMER_MS);
  Object.assign(view, { switches: line.switches.slice(0, 1), links: [] });
  leader.confirm();
  await vi.advanceTimersByTimeAsync(0);
  leader.takeover.advance();
  await vi.advanceTimersByTimeAsync(10_000);
  expect(progressOf(leader).fenced).toEqual({});
  expect(leader.commands).not.toContain(RSTP_OFF);

  Object.assign(view, line);
  await leader.takeover.managed(second);
  expect(progressOf(leader).fenced).toEqual({ [first]: [1], [second]: [1] });
});

test('a new leader carries on from the fences, without the timer', async () => {
  const leader = lead(JSON.stringify({ fenced: { [second]: [1] }, resilient: [first] }));
  leader.takeover.advance();
  leader.confirm();
  await vi.waitFor(() => expect(progressOf(leader).resilient).toEqual([first, second]));
  expect(leader.commands).toEqual([RSTP_OFF]);
});

test('a switch that reboots starts again, without the timer', async () => {
  const leader = lead(JSON.stringify({ fenced: {}, resilient: [first, second] }));
  await join(leader, second);
  expect(progressOf(leader).resilient).toEqual([first]);
  expect(leader.commands).toEqual([IN_BAND_OFF]);
  expect(progressOf(leader).fenced).toEqual({ [second]: [1] });
});

test('so does one that had lost power in the bootstrap', async () => {
  const view = { ...line, switches: line.switches.slice(0, 1), links: [], formerLinks: line.links };
  const leader = lead(null, view, [first, second]);
  await leader.takeover.managed(first);
  await vi.advanceTimersByTimeAsync(15_000);
  leader.confirm();
  await vi.waitFor(() => expect(progressOf(leader).resilient).toEqual([first]));

  Object.assign(view, line);
  await join(leader, second);
  expect(progressOf(leader).fenced).toEqual({ [second]: [1] });
});

test('the first fences wait for the probe of a replica that is not placed, but not for ever', async () => {
  const three = viewOf('line-2', ['S1', 'S1', 'S2']);
  const controllers = three.controllers.with(2, { ...three.controllers[2], attachment: undefined });
  const leader = lead(null, { ...three, controllers });
  for (const id of [first, second]) await join(leader, id);
  await vi.advanceTimersByTimeAsync(TIMER_MS + 999);
  expect(leader.stage).toBeNull();
  await vi.advanceTimersByTimeAsync(1);
  expect(Object.keys(progressOf(leader).fenced)).toEqual([first, second]);
});
